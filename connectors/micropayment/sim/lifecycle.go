package sim

import (
	"cmp"
	"slices"
	"time"
)

// leadDays is the time from a session's creation to its due date.
const leadDays = 5

func (s *Session) unconfirmed() bool { return s.Status == StatusInit || s.Status == StatusReinit }

func (s *Session) expect(statuses ...string) *refusal {
	if slices.Contains(statuses, s.Status) {
		return nil
	}
	return refuse(codeInvalid, "this cannot be done to a session that is %s", s.Status)
}

// checkNewSession returns why the customer cannot have a new session with this id, or nil.
func (e *Environment) checkNewSession(payer *customer, sessionID string) *refusal {
	switch {
	case e.sessions[sessionID] != nil || e.overwritten[sessionID]:
		return refuse(codeBadID, "the session id %q is taken", sessionID)
	case payer.Account.IBAN == "":
		return refuse(codeNoAccount, "the customer has no bank account")
	case e.barred[payer.Account.IBAN]:
		return refuse(codeBarred, "the bank account is barred")
	}
	return nil
}

// dropUnconfirmed removes the session that a new one overwrites, with no notification.
func (e *Environment) dropUnconfirmed(payer *customer) *Session {
	i := slices.IndexFunc(payer.sessions, (*Session).unconfirmed)
	if i < 0 {
		return nil
	}
	session := payer.sessions[i]
	payer.sessions = slices.Delete(payer.sessions, i, i+1)
	delete(e.sessions, session.ID)
	e.overwritten[session.ID] = true
	return session
}

// open fills in a new session's defaults and stores it.
func (e *Environment) open(payer *customer, session *Session, status string, at time.Time) {
	config := e.sim.config
	session.ID = cmp.Or(session.ID, e.newID("mps"))
	session.Amount = cmp.Or(session.Amount, config.DefaultAmount)
	session.Currency = cmp.Or(session.Currency, "EUR")
	session.Title = cmp.Or(session.Title, config.DefaultTitle)
	session.PayText = cmp.Or(session.PayText, config.Project+" "+session.Title)
	session.FreeParams = merged(nil, session.FreeParams)
	session.MandateRef = cmp.Or(session.MandateRef, e.newID("MPM"))
	session.PayRecurState = sequence(session.MandateRecur, e.usedMandates[session.MandateRef])
	session.OpenAmount = session.Amount
	session.Created, session.PayDate = at, at.AddDate(0, 0, leadDays)
	session.Expire = e.sim.Now().Add(config.ExpireAfter)
	if config.ExpireAfter < 0 {
		session.Expire = at.AddDate(100, 0, 0)
	}
	e.sessions[session.ID] = session
	payer.sessions = append(payer.sessions, session)
	e.setStatus(session, status)
}

func sequence(recurrence string, mandateUsed bool) string {
	switch {
	case recurrence == "FINAL":
		return "FNAL"
	case recurrence == "RECURRING" && !mandateUsed:
		return "FRST"
	case recurrence == "ONEOFF" || !mandateUsed:
		return "OOFF"
	}
	return "RCUR"
}

// scheduleNext plans the step that the vendor takes by itself from this status.
func (e *Environment) scheduleNext(session *Session) {
	after := func(delay time.Duration, step func()) {
		if delay < 0 {
			return
		}
		status := session.Status
		e.sim.After(delay, func() {
			e.sim.update(func() {
				// The session may have moved on, or been overwritten or reset.
				if e.sessions[session.ID] == session && session.Status == status {
					step()
				}
			})
		})
	}
	switch {
	case session.unconfirmed():
		after(e.sim.config.ExpireAfter, func() { e.endUnpaid(session, StatusExpired, "") })
	case session.Status == StatusApproved:
		after(e.sim.config.ChargeAfter, func() { e.charge(session, e.sim.Now()) })
	}
}

// approve debits the account that the customer has now, which need not be the
// one that they had when the session was created.
func (e *Environment) approve(session *Session, at time.Time) {
	session.Expire, session.Debited = at, e.customers[session.CustomerID].Account
	if e.barred[session.Debited.IBAN] {
		e.endUnpaid(session, StatusFailed, "Bankverbindung gesperrt")
		return
	}
	session.MandateSignDate = cmp.Or(session.MandateSignDate, e.sim.day(at))
	e.usedMandates[session.MandateRef] = true
	e.setStatus(session, StatusApproved)
}

// endUnpaid ends a session in which no money has moved.
func (e *Environment) endUnpaid(session *Session, status, detail string) {
	session.OpenAmount, session.StatusDetail = 0, detail
	e.setStatus(session, status)
}

func (e *Environment) charge(session *Session, at time.Time) {
	e.book(session, Transaction{Type: TypeBooking, Amount: session.Amount, Date: at, Description: session.PayText})
	e.setStatus(session, StatusCharged)
}

// reverse books a return, and returns the cents taken back, fee included.
func (e *Environment) reverse(session *Session, reason string, at time.Time) int64 {
	amount := session.Amount + e.sim.config.ReturnFee
	session.StatusDetail = cmp.Or(reason, "Rücklastschrift")
	e.book(session, Transaction{Type: TypeReversal, Amount: -amount, Date: at, Description: session.StatusDetail})
	e.setStatus(session, StatusReversed)
	return amount
}

// repay books amount, or all that is open for 0, and returns what it booked.
func (e *Environment) repay(session *Session, amount int64, at time.Time) int64 {
	amount = cmp.Or(amount, session.OpenAmount)
	e.bookPayment(session, Transaction{Type: TypeBackpay, Amount: amount, Date: at, Description: "Nachzahlung"})
	return amount
}

// bookPayment books a payment, which may settle a returned debit.
func (e *Environment) bookPayment(session *Session, payment Transaction) {
	e.book(session, payment)
	if session.Status == StatusReversed && session.OpenAmount <= 0 {
		session.StatusDetail = ""
		e.setStatus(session, StatusRecharged)
	}
}

func (e *Environment) book(session *Session, transaction Transaction) {
	transaction.ID, transaction.SessionID = e.newID("mpt"), session.ID
	e.transactions[transaction.ID] = transaction
	session.Transactions = append(session.Transactions, transaction)
	session.OpenAmount -= transaction.Amount
	e.queueNotification(session, Notification{Action: NotifyTransactionCreate, Transaction: transaction})
}

func (e *Environment) setStatus(session *Session, status string) {
	session.Status = status
	e.queueNotification(session, Notification{Action: NotifySessionStatus, Status: status, FreeParams: merged(nil, session.FreeParams)})
}

func (e *Environment) queueNotification(session *Session, notification Notification) {
	notification.TestMode, notification.SessionID, notification.latin1 = e.test, session.ID, session.latin1
	e.sim.outbox = append(e.sim.outbox, notification)
}
