package ledger

import (
	"cmp"

	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The obstacles that the gateway knows of and entervo does not.
const (
	debitUnderWay parking.Obstacle = "DEBIT_UNDER_WAY"
	debitReturned parking.Obstacle = "DEBIT_RETURNED"
	handedOver    parking.Obstacle = "HANDED_OVER"
	paidElsewhere parking.Obstacle = "PAID_OUTSIDE_ENTERVO"
	debitsOff     parking.Obstacle = "DEBITS_NOT_CONFIGURED"
)

var (
	stageObstacles = map[Stage]parking.Obstacle{
		BeingDebited: debitUnderWay, Returned: debitReturned, InCollection: handedOver, Closed: handedOver, Paid: paidElsewhere,
	}
	obstacleMessages = map[parking.Obstacle]value.Message{
		debitUnderWay: value.NewMessage("account.debitUnderWay",
			"This is already being paid by direct debit.", "Dieser Betrag wird bereits per Lastschrift eingezogen."),
		debitReturned: value.NewMessage("account.debitReturned",
			"The direct debit for this invoice was returned. The amount is owed on that debit now, and cannot be debited again.",
			"Die Lastschrift zu dieser Rechnung wurde zurückgegeben. Der Betrag ist nun dort offen und kann nicht erneut eingezogen werden."),
		handedOver: value.NewMessage("account.handedOver",
			"This debt has already been handed over to collection.", "Diese Forderung wurde bereits an das Inkasso übergeben."),
		paidElsewhere: value.NewMessage("account.paid", "This debt is paid.", "Diese Forderung ist bezahlt."),
		debitsOff:     value.NewMessage("account.debitsOff", "Paying by direct debit is not offered here.", "Eine Zahlung per Lastschrift wird hier nicht angeboten."),
	}
)

// ObstacleToPaying is "" for an invoice that PayInvoice takes.
func (s *Service) ObstacleToPaying(d *Debt, invoice *parking.Debt) parking.Obstacle {
	obstacle := cmp.Or(stageObstacles[d.Stage()], invoice.Obstacle)
	if obstacle == "" && s.options.Debits.Configured() != nil {
		return debitsOff
	}
	return obstacle
}

// Explain words an obstacle, be it entervo's or the gateway's.
func Explain(obstacle parking.Obstacle) value.Message {
	return cmp.Or(obstacleMessages[obstacle], obstacle.Message())
}

func refuse(field string, obstacle parking.Obstacle) error {
	return value.Refuse(value.Conflict, field, Explain(obstacle))
}
