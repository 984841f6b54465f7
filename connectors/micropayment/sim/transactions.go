package sim

import "strconv"

func (e *Environment) transactionCreate(c *call) action {
	id := c.required("sessionId")
	c.need("amount")
	payment := Transaction{
		Type:        TypeExternal,
		Amount:      c.integer("amount", -maxCents),
		Date:        c.dateTime("date"),
		Description: c.optional("description"),
	}
	return e.withSession(id, func(session *Session) *refusal {
		if refused := session.expect(StatusCharged, StatusReversed, StatusRecharged); refused != nil {
			return refused
		}
		if payment.Date.IsZero() {
			payment.Date = e.sim.Now()
		}
		e.bookPayment(session, payment)
		e.sim.Record(OpTransactionCreate, ledgerKey(id, strconv.FormatInt(payment.Amount, 10), payment.Description))
		return nil
	})
}

func (e *Environment) transactionList(c *call) action {
	return e.withSession(c.required("sessionId"), func(session *Session) *refusal {
		var ids []string
		for _, transaction := range session.Transactions {
			ids = append(ids, transaction.ID)
		}
		c.putList("transactionIdList", ids)
		return nil
	})
}

func (e *Environment) transactionGet(c *call) action {
	id := c.required("transactionId")
	return func() *refusal {
		transaction, ok := e.transactions[id]
		if !ok {
			return refuse(codeBadID, "there is no transaction %q", id)
		}
		c.put("sessionId", transaction.SessionID)
		c.results = append(c.results, e.sim.transactionPairs(transaction)...)
		return nil
	}
}

func (s *Simulator) transactionPairs(transaction Transaction) []pair {
	return []pair{
		{"date", s.timestamp(transaction.Date)},
		{"type", transaction.Type},
		{"amount", strconv.FormatInt(transaction.Amount, 10)},
		{"description", transaction.Description},
	}
}
