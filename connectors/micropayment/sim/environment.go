package sim

import (
	"cmp"
	"maps"
	"slices"
)

// AddCustomer seeds a customer, with or without a bank account.
func (e *Environment) AddCustomer(seed Customer) error {
	if seed.ID == "" {
		return refuse(codeMissing, "a customer needs an id").asError()
	}
	if seed.Account != (BankAccount{}) {
		var refused *refusal
		if seed.Account, refused = seed.Account.complete(); refused != nil {
			return refused.asError()
		}
	}
	return e.run(func() *refusal { return e.addCustomer(seed) })
}

// AddSession seeds a session, with the transactions that lead to its Status, and sends no
// notification. It needs ID, and the CustomerID of a customer with a bank account. Status defaults to
// INIT and Created to now. Its later automatic steps are timed from now.
func (e *Environment) AddSession(seed Session) error {
	status, detail := cmp.Or(seed.Status, StatusInit), seed.StatusDetail
	seed.Status, seed.StatusDetail, seed.Transactions = status, "", nil
	seed.latin1 = e.sim.config.AlwaysLatin1
	if seed.Created.IsZero() {
		seed.Created = e.sim.Now()
	}
	return e.run(e.withCustomer(seed.CustomerID, func(payer *customer) *refusal {
		if refused := cmp.Or(checkSeed(payer, &seed), e.checkNewSession(payer, seed.ID)); refused != nil {
			return refused
		}
		e.open(payer, &seed, status, seed.Created)
		e.replay(&seed, status, detail)
		e.scheduleNext(&seed)
		e.sim.outbox = nil
		return nil
	}))
}

func checkSeed(payer *customer, seed *Session) *refusal {
	switch {
	case seed.ID == "" || seed.Amount < 0:
		return refuse(codeInvalid, "a session needs an id, and no negative amount")
	case seed.unconfirmed() && slices.ContainsFunc(payer.sessions, (*Session).unconfirmed):
		return refuse(codeInvalid, "the customer %q has an unconfirmed session already", payer.ID)
	case seed.expect(StatusInit, StatusReinit, StatusExpired, StatusApproved, StatusFailed, StatusCharged, StatusReversed, StatusRecharged) != nil:
		return refuse(codeInvalid, "there is no status %q", seed.Status)
	}
	return nil
}

// replay takes a new session through the steps that end in a status.
func (e *Environment) replay(session *Session, status, detail string) {
	at := session.Created
	switch status {
	case StatusInit, StatusReinit:
	case StatusExpired, StatusFailed:
		session.Expire = at
		e.endUnpaid(session, status, detail)
	default:
		e.approve(session, at)
		if session.Status != status {
			e.charge(session, at)
		}
		if at = cmp.Or(session.Returned, at); session.Status != status {
			e.reverse(session, detail, at)
		}
		if session.Status != status {
			e.repay(session, 0, at)
		}
	}
}

// Customer returns a copy of a customer.
func (e *Environment) Customer(id string) (found Customer, ok bool) {
	err := e.run(e.withCustomer(id, func(payer *customer) *refusal {
		found = payer.Customer
		found.FreeParams = maps.Clone(found.FreeParams)
		return nil
	}))
	return found, err == nil
}

// Session returns a copy of a session. One that was overwritten is gone.
func (e *Environment) Session(id string) (found Session, ok bool) {
	err := e.run(e.withSession(id, func(session *Session) *refusal {
		found = session.clone()
		return nil
	}))
	return found, err == nil
}

// Sessions returns copies of a customer's sessions, oldest first.
func (e *Environment) Sessions(customerID string) []Session {
	var found []Session
	e.sim.update(func() {
		if payer, ok := e.customers[customerID]; ok {
			for _, session := range payer.sessions {
				found = append(found, session.clone())
			}
		}
	})
	return found
}

func (s *Session) clone() Session {
	clone := *s
	clone.FreeParams, clone.Transactions = maps.Clone(s.FreeParams), slices.Clone(s.Transactions)
	return clone
}

// Expire makes an unconfirmed session expire now.
func (e *Environment) Expire(sessionID string) error {
	return e.step(sessionID, func(s *Session) { e.endUnpaid(s, StatusExpired, "") }, StatusInit, StatusReinit)
}

// Charge collects an approved debit now.
func (e *Environment) Charge(sessionID string) error {
	return e.step(sessionID, func(s *Session) { e.charge(s, e.sim.Now()) }, StatusApproved)
}

// Fail makes an approved debit fail before it is collected.
func (e *Environment) Fail(sessionID, reason string) error {
	return e.step(sessionID, func(s *Session) { e.endUnpaid(s, StatusFailed, reason) }, StatusApproved)
}

// Return makes the payer's bank take a charged debit back, which adds the fee.
func (e *Environment) Return(sessionID, reason string) error {
	return e.step(sessionID, func(s *Session) { e.reverse(s, reason, e.sim.Now()) }, StatusCharged)
}

// Repay makes the payer pay cents towards a returned debit, or all that is open for 0.
func (e *Environment) Repay(sessionID string, cents int64) error {
	if cents < 0 {
		return refuse(codeOutOfRange, "a payment must not be negative").asError()
	}
	return e.step(sessionID, func(s *Session) { e.repay(s, cents, e.sim.Now()) }, StatusReversed)
}

func (e *Environment) step(sessionID string, do func(*Session), from ...string) error {
	return e.run(e.withSession(sessionID, func(session *Session) *refusal {
		refused := session.expect(from...)
		if refused == nil {
			do(session)
		}
		return refused
	}))
}

func (e *Environment) run(do action) error {
	var refused *refusal
	e.sim.update(func() { refused = do() })
	return refused.asError()
}
