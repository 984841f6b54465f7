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

// stageObstacle says why there is nothing to debit, hand over or write off, or is "".
func (d *Debt) stageObstacle() parking.Obstacle {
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

// collectionObstacle says why an open debt must be neither debited nor handed over, or is "".
func (d *Debt) collectionObstacle() parking.Obstacle {
	switch {
	// NothingOpen is no obstacle: staff may have booked a debit at entervo that was returned later.
	case d.invoice.obstacle != "" && d.invoice.obstacle != parking.NothingOpen:
		return d.invoice.obstacle
	case d.blocked():
		return beingClarified
	default:
		return ""
	}
}

// ObstacleToPaying says why PayDebt would refuse a debt, or is "".
func (s *Service) ObstacleToPaying(d *Debt) parking.Obstacle {
	obstacle := cmp.Or(d.stageObstacle(), d.collectionObstacle())
	if obstacle == "" && !slices.Contains(s.covers, value.Micropayment) {
		return debitsOff
	}
	return obstacle
}

// ObstacleToPayingInvoice says why PayInvoice would refuse a debt, or is "".
// PayInvoice never collects a fee that the invoice does not show.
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

// dueDateAllowsHandOver is false only for an invoice that this request has not read from entervo as overdue or closed.
func (d *Debt) dueDateAllowsHandOver() bool {
	return d.Stage != Invoiced || d.seen != nil && (d.seen.Overdue || !d.seen.Open)
}

// Explain returns the message for an obstacle of entervo's or the gateway's.
func Explain(obstacle parking.Obstacle) value.Message {
	return cmp.Or(obstacleMessages[obstacle], obstacle.Message())
}

// refuse returns the user error for an obstacle, or nil for "".
func refuse(field string, obstacle parking.Obstacle) error {
	if obstacle == "" {
		return nil
	}
	return value.Refuse(value.Conflict, field, Explain(obstacle))
}
