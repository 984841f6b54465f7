package micropayment

import (
	"context"
	"errors"
)

// CreateSession calls sessionCreate. It overwrites the customer's unconfirmed
// session, if there is one, and then has StatusReinit and perhaps that session's
// id. The vendor sends its notification before it answers.
func (c *Client) CreateSession(ctx context.Context, session NewSession) (CreatedSession, error) {
	r := c.newWrite("sessionCreate")
	r.required("customerId", session.CustomerID)
	r.optional("sessionId", session.ID)
	r.set("project", c.config.Project)
	r.optional("projectCampaign", session.ProjectCampaign)
	r.optional("account", session.WebmasterAccount)
	r.optional("webmasterCampaign", session.WebmasterCampaign)
	// Without an amount, the vendor would collect the project's default.
	if session.ProjectAmount != (session.Amount == 0) {
		r.reject("amount", errors.New("must be positive, or else left to the project"))
	}
	r.positive("amount", session.Amount)
	r.optional("currency", session.Currency)
	r.optionalText("title", session.Title)
	r.optional("payText", r.checkLength("payText", r.transliterated("payText", session.PayText), MaxPayTextLength))
	r.optional("ip", session.IP)
	r.sepaOnly(func() {
		r.optional("mandateRef", r.checkLength("mandateRef", session.Mandate.Reference, MaxMandateReferenceLength))
		r.date("mandateSignDate", session.Mandate.SignedOn)
		r.optional("mandateRecur", string(session.Mandate.Recurrence))
	})
	r.freeParams(session.FreeParams)
	return call(ctx, c, r, func(m *message) CreatedSession {
		return CreatedSession{
			ID:       m.required("sessionId"),
			Status:   Status(m.required("status")),
			Expires:  Timestamp(m.nullable("expire")),
			Amount:   m.optionalInteger("amount"),
			Currency: m.nullable("currency"),
			Title:    m.text("title"),
			PayText:  m.text("payText"),
			Notice:   decodeNotice(m),
		}
	})
}

// SetSessionParams calls sessionSet, which changes a session's free parameters.
func (c *Client) SetSessionParams(ctx context.Context, sessionID string, params FreeParams) error {
	r := c.newWrite("sessionSet")
	r.required("sessionId", sessionID)
	r.freeParams(params)
	return send(ctx, c, r)
}

// GetSession calls sessionGet.
func (c *Client) GetSession(ctx context.Context, sessionID string) (Session, error) {
	r := c.newRead("sessionGet")
	r.required("sessionId", sessionID)
	return call(ctx, c, r, func(m *message) Session {
		return Session{
			ID:                sessionID,
			Status:            Status(m.required("status")),
			StatusDetail:      m.nullable("statusDetail"),
			Expires:           Timestamp(m.nullable("expire")),
			CustomerID:        m.text("customerId"),
			Project:           m.text("project"),
			ProjectCampaign:   m.text("projectCampaign"),
			WebmasterAccount:  m.text("account"),
			WebmasterCampaign: m.text("webmasterCampaign"),
			Amount:            m.integer("amount"),
			OpenAmount:        m.optionalInteger("openAmount"),
			Currency:          m.nullable("currency"),
			Title:             m.text("title"),
			PayText:           m.text("payText"),
			IP:                m.nullable("ip"),
			FreeParams:        m.entries("freeParams"),
			Notice:            decodeNotice(m),
		}
	})
}

// ApproveSession calls sessionApprove, after which the money is collected. The
// call can succeed with StatusFailed, so check the result. The vendor sends its
// notification before it answers.
func (c *Client) ApproveSession(ctx context.Context, sessionID string) (Approval, error) {
	r := c.newWrite("sessionApprove")
	r.required("sessionId", sessionID)
	return call(ctx, c, r, func(m *message) Approval {
		return Approval{Status: Status(m.required("status")), At: Timestamp(m.nullable("expire"))}
	})
}

// ListSessions calls sessionList and returns the ids of a customer's sessions.
func (c *Client) ListSessions(ctx context.Context, customerID string, filter SessionFilter) ([]string, error) {
	r := c.newRead("sessionList")
	r.required("customerId", customerID)
	r.sepaOnly(func() {
		r.dateTime("dtmFrom", filter.From)
		r.dateTime("dtmTo", filter.To)
		r.positive("from", int64(filter.Offset))
		r.positive("count", int64(filter.Limit))
	})
	return call(ctx, c, r, func(m *message) []string { return m.list("sessionIdList") })
}

func decodeNotice(m *message) AdvanceNotice {
	return AdvanceNotice{
		MandateReference: m.text("mandateRef"),
		CreditorID:       m.nullable("creditorId"),
		DueOn:            Timestamp(m.nullable("payDate")),
		Sequence:         Sequence(m.nullable("payRecurState")),
	}
}
