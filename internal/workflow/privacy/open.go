package privacy

import (
	"context"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgContract    = value.NewMessage("privacy.openContract", "The contract {0} has not ended.", "Der Vertrag {0} ist nicht beendet.")
	msgClaim       = value.NewMessage("privacy.openClaim", "The claim {0} is in collection.", "Die Forderung {0} ist im Inkasso.")
	msgDebit       = value.NewMessage("privacy.openDebit", "The direct debit {0} is under way or unpaid.", "Die Lastschrift {0} läuft noch oder ist unbezahlt.")
	msgReturnable  = value.NewMessage("privacy.returnableDebit", "The direct debit {0} can still be taken back, for up to 13 months.", "Die Lastschrift {0} kann noch bis zu 13 Monate lang zurückgegeben werden.")
	msgDebt        = value.NewMessage("privacy.openDebt", "The debt or credit {0} is not settled.", "Die Forderung oder das Guthaben {0} ist nicht ausgeglichen.")
	msgBill        = value.NewMessage("privacy.openBill", "The energy bill {0} is not settled.", "Die Energierechnung {0} ist nicht ausgeglichen.")
	msgInvoice     = value.NewMessage("privacy.openInvoice", "The parking invoice {0} is unpaid.", "Die Parkrechnung {0} ist unbezahlt.")
	msgPayment     = value.NewMessage("privacy.openPayment", "The payment {0} is still to be booked.", "Die Zahlung {0} ist noch zu buchen.")
	msgReport      = value.NewMessage("privacy.openReport", "The credit report {0} is awaited, or still monitored.", "Die Auskunft {0} steht aus oder wird noch überwacht.")
	msgDeclaration = value.NewMessage("privacy.openDeclaration", "The declaration {0} waits for staff.", "Die Erklärung {0} wartet auf Bearbeitung.")
	msgOperation   = value.NewMessage("privacy.openOperation", "The operation {0} has not ended.", "Der Vorgang {0} ist nicht abgeschlossen.")
)

// erasureBlocker is a set of rows that prevent a person's erasure. Its conditions
// list the final statuses, so that a new status counts as open.
type erasureBlocker struct {
	table   string
	rows    rows
	message value.Message
}

func blockersAt(now time.Time) []erasureBlocker {
	today := value.Today(now)
	running := db.Where(`status = 'PENDING' OR (status NOT IN ('ENDED', 'REJECTED') AND (valid_until IS NULL OR valid_until >= ?))`, today)
	invoicedFor := childRows("id", "utility_terms", "contract_id", childRows("billing_unit_id", "billing_units", "id", byColumn("recipient_id")))
	unfinished := db.Where(`status NOT IN ('SUCCEEDED', 'PARTIALLY_SUCCEEDED', 'FAILED', 'CANCELLED')`)
	return []erasureBlocker{
		{"contracts", filtered(own, running), msgContract},
		{"contracts", filtered(invoicedFor, running), msgContract},
		{"claims", filtered(own, db.Where(`phase NOT IN ('PAID', 'CLOSED', 'REJECTED')`)), msgClaim},
		{"debit_sessions", filtered(own, db.Where(`status NOT IN ('REPLACED', 'EXPIRED', 'FAILED', 'CHARGED', 'REPAID')
			AND (status <> 'REVERSED' OR open_amount IS NULL OR open_amount > 0)`)), msgDebit},
		{"debit_sessions", filtered(own, db.Where(`status IN ('CHARGED', 'REPAID') AND returned_at < 0 AND approved_at > ?`, now.Add(-debit.ReturnWindow))), msgReturnable},
		{"debts", filtered(own, db.Where(`open_amount <> 0 AND stage NOT IN ('INVOICED', 'BEING_DEBITED', 'IN_COLLECTION')
			AND NOT EXISTS (SELECT 1 FROM debit_sessions WHERE (id = debts.origin_id OR debt_id = debts.id) AND status = 'REVERSED' AND open_amount > 0)`)), msgDebt},
		{"bills", filtered(own, db.Where(`open_amount <> 0`)), msgBill},
		{"debt_payments", filtered(own, db.Where(`listed`)), msgPayment},
		// Monitoring is billed for as long as it runs, and only its report can cancel it.
		{"credit_reports", filtered(own, db.Where(`status = 'ORDERED' OR monitored_until >= ?`, today)), msgReport},
		{"declarations", filtered(own, db.Where(`with_staff AND closed_at IS NULL`)), msgDeclaration},
		{"operations", filtered(own, unfinished), msgOperation},
		{"operations", filtered(mentioning, unfinished), msgOperation},
	}
}

func checkNothingOpen(tx *db.Tx, who *subject, unpaidInvoices []value.ID) error {
	var refusal value.UserErrors
	for _, m := range blockersAt(tx.Now) {
		where := m.rows(who)
		open, err := db.Values[string](tx, "SELECT id FROM "+m.table+" WHERE "+where.SQL()+" ORDER BY id", where.Args()...)
		if err != nil {
			return err
		}
		for _, id := range open {
			refusal = append(refusal, value.Refuse(value.Conflict, "personId", m.message, id)...)
		}
	}
	for _, id := range unpaidInvoices {
		refusal = append(refusal, value.Refuse(value.Conflict, "personId", msgInvoice, string(id))...)
	}
	if refusal != nil {
		return refusal
	}
	return nil
}

// unpaidInvoices reads a person's unpaid invoices from entervo without the cache, since an erasure cannot be undone.
func (s *Service) unpaidInvoices(ctx context.Context, id value.ID) (unpaid []value.ID, err error) {
	var held []*contract.Record
	err = s.log.UpdateFor(ctx, []value.ID{id}, func(tx *event.Tx) (err error) {
		held, err = contract.HeldBy(tx, id, value.Entervo)
		for _, record := range held {
			parking.Forget(tx, record.ID)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	for _, record := range held {
		debts, err := s.parking.Debts(ctx, &parking.Contract{Record: record})
		if err != nil {
			return nil, err
		}
		for _, debt := range slices.DeleteFunc(debts, func(d *parking.Debt) bool { return d.Obstacle == parking.NothingOpen }) {
			unpaid = append(unpaid, debt.Invoice.ID)
		}
	}
	return unpaid, nil
}
