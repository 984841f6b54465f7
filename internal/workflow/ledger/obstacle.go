package ledger

import (
	"cmp"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The obstacles that the gateway knows of and entervo does not.
const (
	debitUnderWay  parking.Obstacle = "DEBIT_UNDER_WAY"
	debitReturned  parking.Obstacle = "DEBIT_RETURNED"
	handedOver     parking.Obstacle = "HANDED_OVER"
	paidElsewhere  parking.Obstacle = "PAID_OUTSIDE_ENTERVO"
	writtenOff     parking.Obstacle = "WRITTEN_OFF"
	beingClarified parking.Obstacle = "BEING_CLARIFIED"
	invoiceGone    parking.Obstacle = "INVOICE_GONE"
	debitsOff      parking.Obstacle = "DEBITS_NOT_CONFIGURED"
)

var obstacleMessages = map[parking.Obstacle]value.Message{
	debitUnderWay: value.NewMessage("account.debitUnderWay",
		"This is already being paid by direct debit.", "Dieser Betrag wird bereits per Lastschrift eingezogen."),
	debitReturned: value.NewMessage("account.debitReturned",
		"The direct debit for this invoice was returned. Pay it together with the fee, as an open debt.",
		"Die Lastschrift zu dieser Rechnung wurde zurückgegeben. Bitte den offenen Betrag samt Gebühr bezahlen."),
	handedOver: value.NewMessage("account.handedOver",
		"This debt has already been handed over to collection.", "Diese Forderung wurde bereits an das Inkasso übergeben."),
	paidElsewhere: value.NewMessage("account.paid", "This debt is paid.", "Diese Forderung ist bezahlt."),
	writtenOff:    value.NewMessage("account.writtenOff", "This debt is no longer asked for.", "Diese Forderung wird nicht mehr geltend gemacht."),
	beingClarified: value.NewMessage("account.beingClarified",
		"Customer service must first clear up a payment on this debt.", "Der Kundenservice muss zu dieser Forderung zuerst eine Zahlung klären."),
	invoiceGone: value.NewMessage("account.invoiceGone",
		"None of this person's parking contracts has this invoice any longer.", "Diese Rechnung gehört zu keinem Parkvertrag dieser Person mehr."),
	debitsOff: value.NewMessage("account.debitsOff", "Paying by direct debit is not offered here.", "Eine Zahlung per Lastschrift wird hier nicht angeboten."),
}

// obstacleToActing says why there is nothing to debit, hand over or write off.
func (d *Debt) obstacleToActing() parking.Obstacle {
	switch {
	case d.foreign:
		return paidElsewhere
	case d.Stage == BeingDebited:
		return debitUnderWay
	case d.Stage == InCollection && (d.claim().Status.Phase == claim.Submitting || d.Open.Cents == 0):
		return handedOver
	case d.Open.Cents > 0:
		return ""
	case d.Stage == Invoiced:
		return cmp.Or(d.invoice.obstacle, parking.NothingOpen)
	case d.Stage == Closed:
		return writtenOff
	default:
		return paidElsewhere
	}
}

// obstacleToCollecting says why an open debt must be neither debited nor handed over.
func (d *Debt) obstacleToCollecting() parking.Obstacle {
	switch {
	// entervo rightly has an invoice as paid whose debit staff booked there before it was returned.
	case d.invoice.obstacle != "" && d.invoice.obstacle != parking.NothingOpen:
		return d.invoice.obstacle
	case d.blocked():
		return beingClarified
	default:
		return ""
	}
}

// ObstacleToPaying is "" for a debt that PayDebt takes.
func (s *Service) ObstacleToPaying(d *Debt) parking.Obstacle {
	obstacle := cmp.Or(d.obstacleToActing(), d.obstacleToCollecting())
	if obstacle == "" && !slices.Contains(s.covers, value.Micropayment) {
		return debitsOff
	}
	return obstacle
}

// ObstacleToPayingInvoice is "" for a debt that PayInvoice takes, which adds no fee that the invoice does not show.
func (s *Service) ObstacleToPayingInvoice(d *Debt) parking.Obstacle {
	switch {
	case d.Stage == Returned:
		return debitReturned
	case d.Stage == InCollection, d.Stage == Closed && d.Open.Cents > 0:
		return handedOver
	default:
		return s.ObstacleToPaying(d)
	}
}

// mayHandOverByDate is false only for an invoice that entervo has not just shown to be past its due day.
func (d *Debt) mayHandOverByDate() bool {
	return d.Stage != Invoiced || d.seen != nil && (d.seen.Overdue || !d.seen.Open)
}

// Explain returns the message for an obstacle of entervo's or the gateway's.
func Explain(obstacle parking.Obstacle) value.Message {
	return cmp.Or(obstacleMessages[obstacle], obstacle.Message())
}

// refuse returns nil for no obstacle.
func refuse(field string, obstacle parking.Obstacle) error {
	if obstacle == "" {
		return nil
	}
	return value.Refuse(value.Conflict, field, Explain(obstacle))
}
