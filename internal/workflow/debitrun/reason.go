package debitrun

import (
	"cmp"

	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

// Reason is why an invoice is left out.
type Reason string

// The reasons.
const (
	UnlinkedContract   Reason = "UNLINKED_CONTRACT"
	AlreadyPaid        Reason = "ALREADY_PAID"
	DebitedBefore      Reason = "DEBITED_BEFORE"
	HandedOver         Reason = "HANDED_OVER"
	CollectedByEntervo Reason = "COLLECTED_BY_ENTERVO"
	Disputed           Reason = "DISPUTED"
	NoMandate          Reason = "NO_MANDATE"
	NotPayable         Reason = "NOT_PAYABLE"
	RunStopped         Reason = "RUN_STOPPED"
)

var (
	msgUnlinked = value.NewMessage("debitRun.unlinked",
		"Its contract belongs to no person, or has ended.", "Ihr Vertrag gehört zu keiner Person oder ist beendet.")
	msgGone          = value.NewMessage("debitRun.gone", "entervo gives no details of this invoice.", "entervo nennt zu dieser Rechnung keine Einzelheiten.")
	msgDisputed      = value.NewMessage("debitRun.disputed", "The customer disputes this invoice.", "Der Kunde bestreitet diese Rechnung.")
	msgDebitedBefore = value.NewMessage("debitRun.debitedBefore",
		"This invoice has been debited before. Use payInvoice to debit it again.", "Diese Rechnung wurde schon einmal eingezogen. Ein weiterer Einzug geht mit payInvoice.")
	msgNoMandate = value.NewMessage("debitRun.noMandate", "The customer has no bank account with a mandate.", "Der Kunde hat keine Bankverbindung mit Mandat.")
	msgStopped   = value.NewMessage("debitRun.stopped", "The run was stopped before this invoice was debited.", "Der Lauf wurde vor dem Einzug dieser Rechnung angehalten.")
)

// reasonOf maps one of the ledger's obstacles to a Reason.
func reasonOf(obstacle parking.Obstacle) Reason {
	return cmp.Or(map[parking.Obstacle]Reason{
		parking.NothingOpen: AlreadyPaid, "PAID_OUTSIDE_ENTERVO": AlreadyPaid, parking.CollectedByEntervo: CollectedByEntervo,
		"DEBIT_UNDER_WAY": DebitedBefore, "DEBIT_RETURNED": DebitedBefore, "HANDED_OVER": HandedOver,
	}[obstacle], NotPayable)
}

// leaveOutUnlessPayable leaves out an invoice that a run must not debit. It is stricter than
// PayInvoice: it also leaves out what is disputed, or what staff have refunded.
func (s *Service) leaveOutUnlessPayable(i *Invoice, d *ledger.Debt) {
	if d == nil {
		i.leaveOut(NotPayable, msgGone)
	} else if obstacle := s.options.Ledger.ObstacleToPayingInvoice(d); obstacle != "" {
		i.leaveOut(reasonOf(obstacle), ledger.Explain(obstacle))
	} else if d.Dispute != nil {
		i.leaveOut(Disputed, msgDisputed)
	} else if d.DebitID() != "" {
		i.leaveOut(DebitedBefore, msgDebitedBefore)
	}
}
