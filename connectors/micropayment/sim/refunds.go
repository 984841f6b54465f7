package sim

import (
	"cmp"
	"strconv"
)

// sessionRefund does not check the amount against what was received: nothing says that the vendor does.
func (e *Environment) sessionRefund(c *call) action {
	id, amount, payText := c.required("sessionId"), c.integer("amount", 1), c.limited("payText", maxPayText)
	return e.withSession(id, func(session *Session) *refusal {
		if refused := session.expect(StatusCharged, StatusReversed, StatusRecharged); refused != nil {
			return refused
		}
		amount = cmp.Or(amount, session.Amount-session.OpenAmount)
		e.refund(session, amount, payText)
		e.sim.Record(OpSessionRefund, ledgerKey(id, strconv.FormatInt(amount, 10)))
		c.putInteger("amount", amount)
		c.put("payText", payText)
		return nil
	})
}

func (e *Environment) refund(session *Session, cents int64, payText string) {
	e.book(session, Transaction{Type: TypeRefund, Amount: -cents, Date: e.sim.Now(), Description: payText})
}

// Refund pays cents back, as staff can in the vendor's control centre.
func (e *Environment) Refund(sessionID string, cents int64) error {
	return e.step(sessionID, func(s *Session) { e.refund(s, cents, "Erstattung") }, StatusCharged, StatusReversed, StatusRecharged)
}

// ReturnRefund makes cents that were refunded come back from the payer's bank.
func (e *Environment) ReturnRefund(sessionID string, cents int64) error {
	return e.step(sessionID, func(s *Session) {
		e.book(s, Transaction{Type: TypeRefundReversal, Amount: cents, Date: e.sim.Now(), Description: "Erstattung zurückgekommen"})
	}, StatusCharged, StatusReversed, StatusRecharged)
}
