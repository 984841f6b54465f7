package ledger

import (
	"fmt"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The ledger's kinds of task. The cause of the first two is the payment's id.
var (
	UnbookedPayment  = task.NewKind("UNBOOKED_PAYMENT", task.Done, task.Decline)
	UnassignedCredit = task.NewKind("UNASSIGNED_CREDIT", task.Done)
	Disagreement     = task.NewKind("DEBT_DISAGREEMENT", task.Done)
	UnlinkedClaim    = claim.UnlinkedTask
	CollectionFailed = task.NewKind("COLLECTION_FAILED", task.Done)
	RefundReturned   = task.NewKind("REFUND_RETURNED", task.Done)

	debtTaskKinds = []task.Kind{UnbookedPayment, UnassignedCredit, Disagreement, UnlinkedClaim, CollectionFailed, RefundReturned}
	// blockingKinds keep a debt from being debited or handed over.
	blockingKinds = []task.Kind{Disagreement, UnlinkedClaim}
)

var (
	msgBookAtEntervo = value.NewMessage("account.task.bookAtEntervo",
		"Parking invoice {1} has been settled outside entervo, which still has {0} open. Mark it as paid there, then say DONE. If it is marked already and not by you, say DECLINE: the customer has paid twice.",
		"Die Parkrechnung {1} wurde außerhalb von entervo ausgeglichen; dort sind noch {0} offen. Bitte dort als bezahlt markieren, dann DONE. Ist sie schon markiert, aber nicht von Ihnen: DECLINE, denn dann wurde doppelt gezahlt.")
	msgWhoBooked = value.NewMessage("account.task.whoBooked",
		"entervo now has a payment on parking invoice {1}, for which {0} was to be booked there by hand. If that is your booking, say DONE. If the customer has paid there too, say DECLINE.",
		"entervo hat jetzt eine Zahlung zur Parkrechnung {1}, für die dort {0} von Hand zu buchen waren. Ist das Ihre Buchung: DONE. Hat der Kunde auch dort gezahlt: DECLINE.")
	msgPaidAtEntervo = value.NewMessage("account.task.paidAtEntervo",
		"entervo has received {0} on a debt that is open at {1}. If it is the customer's money, book it there with {2}, then say DONE. If it is only a booking by staff, say DECLINE.",
		"entervo hat {0} auf eine Forderung erhalten, die bei {1} offen ist. Ist es Geld des Kunden, bitte dort mit {2} buchen, dann DONE. Ist es nur eine Buchung des Kundenservice: DECLINE.")
	msgWhoPaidClaim = value.NewMessage("account.task.whoPaidClaim",
		"mediaFinanz has credited {1} on a claim on which {0} was to be booked by hand. If that is your booking, say DONE. If the debtor has paid there too, say DECLINE.",
		"mediaFinanz hat {1} auf eine Forderung gutgeschrieben, auf die {0} von Hand zu buchen waren. Ist das Ihre Buchung: DONE. Hat der Schuldner auch dort gezahlt: DECLINE.")
	msgMayHaveIt = value.NewMessage("account.task.mayHaveIt",
		"{1} may have been told of a payment of {0} already, so it was not sent. Look at the history there. If it is booked, say DONE; otherwise say DECLINE, and the gateway passes it on.",
		"{1} hat von einer Zahlung über {0} womöglich schon erfahren; sie wurde daher nicht gesendet. Bitte dort nachsehen. Ist sie gebucht: DONE; sonst DECLINE, und das Gateway gibt sie weiter.")
	msgBookByHand = value.NewMessage("account.task.bookByHand",
		"{0} has been settled, and the gateway has not passed that on to {1}. Book it with {2} unless it is there already, then say DONE.",
		"{0} wurden ausgeglichen, und das Gateway hat das nicht an {1} weitergegeben. Bitte mit {2} buchen, falls es dort noch fehlt, dann DONE.")
	msgAssign = value.NewMessage("account.task.assign",
		"The customer has a credit of {0}. Assign it to a debt with assignCredit, or pay it back with refundDebit. With DONE it stays in the balance.",
		"Der Kunde hat ein Guthaben von {0}. Bitte mit assignCredit einer Forderung zuordnen oder mit refundDebit erstatten. Mit DONE bleibt es im Saldo.")
	msgDisagreement = value.NewMessage("account.task.disagreement",
		"{0} is open on this debt, but mediaFinanz has {1}: a payment that it was told of has gone back. No call can undo that there, so write to its clerks, then say DONE.",
		"Auf dieser Forderung sind {0} offen, bei mediaFinanz aber {1}: Eine dorthin gemeldete Zahlung ist zurückgegangen. Kein Aufruf macht das dort rückgängig; bitte die Sachbearbeitung anschreiben, dann DONE.")
	msgCollectionFailed = value.NewMessage("account.task.collectionFailed",
		"mediaFinanz has given up collecting this debt, on which {0} is open. Write it off with writeOffDebt, or say DONE to keep it in the balance.",
		"mediaFinanz hat das Inkasso dieser Forderung eingestellt; offen sind {0}. Bitte mit writeOffDebt ausbuchen, oder mit DONE im Saldo belassen.")
	msgRefundReturned = value.NewMessage("account.task.refundReturned",
		"A refund of {0} has come back from the customer's bank. Ask them for another account, then say DONE.",
		"Eine Erstattung über {0} ist von der Bank des Kunden zurückgekommen. Bitte ein anderes Konto erfragen, dann DONE.")
)

// wantedTasks returns the tasks that the debt needs in its present state.
func (d *Debt) wantedTasks() (wanted []task.Task) {
	add := func(kind task.Kind, cause string, reasons []task.Reason) {
		wanted = append(wanted, task.Task{Kind: kind, Cause: cause, Reasons: reasons, PersonID: d.PersonID, SubjectID: d.ID})
	}
	for _, p := range d.payments {
		if p.listed {
			add(p.taskKind(), string(p.ID), d.taskText(p))
		}
	}
	for _, s := range d.debits {
		for _, t := range s.Transactions {
			if t.Kind == debit.RefundReversal {
				add(RefundReturned, string(t.ID), task.Because(msgRefundReturned, t.Amount.String()))
			}
		}
	}
	if theirs, differs := d.disagreement(); differs {
		raised := slices.DeleteFunc(slices.Clone(d.Entries), func(e *Entry) bool { return e.Amount.Cents < 0 })
		add(Disagreement, fmt.Sprint(d.ClaimID(), " ", len(raised)), task.Because(msgDisagreement, d.Open.String(), value.Euros(theirs).String()))
	}
	if c := d.claim(); d.Stage == Closed && d.Open.Cents > 0 && c != nil && c.ID != d.originID && !awaitsFinalAccount(c) {
		add(CollectionFailed, string(c.ID), task.Because(msgCollectionFailed, d.Open.String()))
	}
	for _, t := range d.openTasks {
		if t.Kind == UnlinkedClaim && strings.HasPrefix(t.Cause, d.nextClaimCause()) {
			wanted = append(wanted, *t)
		}
	}
	return wanted
}

func (p *Payment) taskKind() task.Kind {
	if p.isCredit() {
		return UnassignedCredit
	}
	return UnbookedPayment
}

func (d *Debt) taskText(p *Payment) []task.Reason {
	amount, mutation := p.Amount.String(), "bookClaimPayment"
	if p.missingAt == value.Micropayment {
		mutation = "bookDebitTransaction"
	}
	switch {
	case p.isCredit():
		return task.Because(msgAssign, amount)
	case p.missingAt == value.Entervo && p.Reason == NoVendorCall:
		return task.Because(msgBookAtEntervo, amount, d.invoice.number)
	case p.missingAt == value.Entervo:
		return task.Because(msgWhoBooked, amount, d.invoice.number)
	case p.Reason == OriginUnknown && p.ReceivedBy != value.Entervo:
		return task.Because(msgMayHaveIt, amount, p.missingAt.Name())
	case d.unconfirmedBooking(p) > 0:
		return task.Because(msgWhoPaidClaim, amount, value.Euros(d.unconfirmedBooking(p)).String())
	case p.Reason == OriginUnknown:
		return task.Because(msgPaidAtEntervo, amount, p.missingAt.Name(), mutation)
	default:
		return task.Because(msgBookByHand, amount, p.missingAt.Name(), mutation)
	}
}

// disagreement returns what mediaFinanz demands, and whether that is less than is owed.
func (d *Debt) disagreement() (theirs int64, differs bool) {
	c := d.claim()
	if c == nil || c.Total.Cents == 0 || awaitsFinalAccount(c) || c.Status.Phase == claim.Closed || c.Status.Phase == claim.Submitting {
		return 0, false
	}
	if c.Status.Phase != claim.Paid {
		theirs = max(0, d.expectedOpenOnClaim(d.claimCopy(c.ID)))
	}
	return theirs, theirs < d.owed()
}

// awaitsFinalAccount reports whether a claim has ended and its amounts may still lack the last payments.
// A task may wait only for this read of the account: any other raises no event if nothing has changed.
func awaitsFinalAccount(c *claim.Claim) bool {
	return c.AccountIsDue() && !c.Status.Phase.Open() && c.Paid.Cents < c.Total.Cents
}

// blocked reports whether staff must clear something up before the debt is debited or handed over.
func (d *Debt) blocked() bool {
	return slices.ContainsFunc(d.wantedTasks(), func(t task.Task) bool {
		// Of these kinds, only a task that staff have not decided counts.
		return t.Kind == UnbookedPayment || slices.Contains(blockingKinds, t.Kind) && d.openTask(t) != nil
	})
}

func (d *Debt) openTask(like task.Task) *task.Task {
	return last(d.openTasks, func(t *task.Task) bool { return t.Kind == like.Kind && t.Cause == like.Cause })
}

// taskChanges returns the tasks to open or update, and those to close because their cause is gone.
func (d *Debt) taskChanges() (toOpen []task.Task, toClose []*task.Task) {
	wanted := d.wantedTasks()
	for _, t := range wanted {
		if open := d.openTask(t); open == nil || !slices.EqualFunc(open.Reasons, t.Reasons, task.Reason.Equal) {
			toOpen = append(toOpen, t)
		}
	}
	for _, open := range d.openTasks {
		if slices.Contains(debtTaskKinds, open.Kind) && !slices.ContainsFunc(wanted, func(t task.Task) bool { return d.openTask(t) == open }) {
			toClose = append(toClose, open)
		}
	}
	return toOpen, toClose
}
