package sim

import (
	"slices"
	"time"
)

func (e *Environment) sessionCreate(c *call) action {
	config, project := e.sim.config, c.required("project")
	session := &Session{
		ID:                c.limited("sessionId", maxID),
		CustomerID:        c.required("customerId"),
		ProjectCampaign:   c.optional("projectCampaign"),
		WebmasterAccount:  c.optional("account"),
		WebmasterCampaign: c.optional("webmasterCampaign"),
		Amount:            c.integer("amount", 0),
		Currency:          c.oneOf("currency", "EUR"),
		Title:             c.optional("title"),
		PayText:           c.limited("payText", maxPayText),
		IP:                c.optional("ip"),
		FreeParams:        c.freeParams(),
		latin1:            c.latin1,
	}
	if c.sepa {
		session.MandateRef = c.matching("mandateRef", mandateReference)
		session.MandateRecur = c.oneOf("mandateRecur", "ONEOFF", "RECURRING", "FINAL")
		if signed := c.dateTime("mandateSignDate"); !signed.IsZero() {
			session.MandateSignDate = e.sim.day(signed)
		}
	}
	return e.withCustomer(session.CustomerID, func(payer *customer) *refusal {
		if project != config.Project {
			return refuse(codeNotSetUp, "direct debit is not set up for the project %q", project)
		}
		if session.ProjectCampaign != "" && !slices.Contains(config.Campaigns, session.ProjectCampaign) {
			return refuse(codeNotAllowed, "the campaign %q is not valid", session.ProjectCampaign)
		}
		if refused := e.checkNewSession(payer, session.ID); refused != nil {
			return refused
		}
		e.sim.Record(OpSessionCreate, session.ID)
		if e.sim.ignoreAmount {
			session.Amount, session.Title = 0, ""
		}
		status := StatusInit
		if overwritten := e.dropUnconfirmed(payer); overwritten != nil {
			if status = StatusReinit; session.ID == "" || e.sim.keepID {
				session.ID = overwritten.ID
			}
		}
		e.open(payer, session, status, e.sim.Now())
		e.scheduleNext(session)
		c.put("sessionId", session.ID)
		e.putTerms(c, session)
		return nil
	})
}

// putTerms answers with what sessionCreate and sessionGet have in common.
func (e *Environment) putTerms(c *call, session *Session) {
	c.put("status", session.Status)
	c.put("expire", e.sim.timestamp(session.Expire))
	c.putInteger("amount", session.Amount)
	c.put("currency", session.Currency)
	c.put("title", session.Title)
	c.put("payText", session.PayText)
	if c.sepa {
		c.put("mandateRef", session.MandateRef)
		c.put("creditorId", e.sim.config.CreditorID)
		c.put("payDate", e.sim.day(session.PayDate))
		c.put("payRecurState", session.PayRecurState)
	}
}

func (e *Environment) sessionSet(c *call) action {
	id, params := c.required("sessionId"), c.freeParams()
	return e.withSession(id, func(session *Session) *refusal {
		session.FreeParams = merged(session.FreeParams, params)
		e.sim.Record(OpSessionSet, ledgerKey(id, paramsKey(params)))
		return nil
	})
}

func (e *Environment) sessionGet(c *call) action {
	return e.withSession(c.required("sessionId"), func(session *Session) *refusal {
		e.putTerms(c, session)
		c.put("statusDetail", session.StatusDetail)
		c.put("customerId", session.CustomerID)
		c.put("project", e.sim.config.Project)
		c.put("projectCampaign", session.ProjectCampaign)
		c.put("account", session.WebmasterAccount)
		c.put("webmasterCampaign", session.WebmasterCampaign)
		c.putInteger("openAmount", session.OpenAmount)
		c.put("ip", session.IP)
		c.putFreeParams(session.FreeParams)
		return nil
	})
}

func (e *Environment) sessionApprove(c *call) action {
	return e.withSession(c.required("sessionId"), func(session *Session) *refusal {
		if session.Status == StatusExpired {
			return refuse(codeExpired, "the session has expired")
		}
		if refused := session.expect(StatusInit, StatusReinit); refused != nil {
			return refused
		}
		e.approve(session, e.sim.Now())
		e.scheduleNext(session)
		e.sim.Record(OpSessionApprove, session.ID)
		c.put("status", session.Status)
		c.put("expire", e.sim.timestamp(session.Expire))
		return nil
	})
}

func (e *Environment) sessionList(c *call) action {
	var from, to time.Time
	var offset, limit int64
	if c.sepa {
		from, to = c.dateTime("dtmFrom"), c.dateTime("dtmTo")
		offset, limit = c.integer("from", 0), c.integer("count", 1)
	}
	return e.withCustomer(c.required("customerId"), func(payer *customer) *refusal {
		var ids []string
		for _, session := range payer.sessions {
			if created := session.Created.Truncate(time.Second); !created.Before(from) && (to.IsZero() || !created.After(to)) {
				ids = append(ids, session.ID)
			}
		}
		ids = ids[min(offset, int64(len(ids))):]
		if limit > 0 {
			ids = ids[:min(limit, int64(len(ids)))]
		}
		c.putList("sessionIdList", ids)
		return nil
	})
}
