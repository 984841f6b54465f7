package debitrun

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

// maxPreviewAge is how long ago the ledger may have read an invoice. Its daily sweep normally keeps within that.
const maxPreviewAge = 48 * time.Hour

// Preview is what a run would do now.
type Preview struct {
	Month value.YearMonth
	// Count and Sum are those of the invoices that are Waiting.
	Count int
	Sum   value.Money
	All   []*Invoice
}

// Totals sums the invoices up by status and reason.
func (p *Preview) Totals() []*Total {
	totals := []*Total{}
	for _, i := range p.All {
		group := &Total{Status: i.Status, Reason: i.Reason}
		at, found := slices.BinarySearchFunc(totals, group, compareTotals)
		if !found {
			totals = slices.Insert(totals, at, group)
		}
		totals[at].Count++
		totals[at].Sum = value.Euros(totals[at].Sum.Cents + i.Amount.Cents)
	}
	return totals
}

// Preview classifies each invoice of a month, by default the last. With recheck it reads each unpaid one from entervo again.
func (s *Service) Preview(ctx context.Context, caller auth.Caller, month *value.YearMonth, recheck bool) (*Preview, error) {
	if err := cmp.Or(caller.Require(auth.Analyst, auth.Agent), s.options.Debits.Configured()); err != nil {
		return nil, err
	}
	p := &Preview{Month: *cmp.Or(month, new(value.Today(s.db.Now()).YearMonth().AddMonths(-1))), Sum: value.Euros(0)}
	maxAge := maxPreviewAge
	if recheck {
		maxAge = 0
	}
	listed, err := s.options.Ledger.InvoicesOfMonth(ctx, p.Month, maxAge)
	if err != nil {
		return nil, err
	}
	for _, one := range listed {
		i, err := s.classify(ctx, one)
		if err != nil {
			return nil, err
		}
		if p.All = append(p.All, i); i.Status == Waiting {
			p.Count++
			p.Sum.Cents += i.Amount.Cents
		}
	}
	return p, nil
}

func (s *Service) classify(ctx context.Context, listed *ledger.ListedInvoice) (*Invoice, error) {
	i := &Invoice{Number: listed.Key, ContractNumber: listed.ContractNumber, Amount: value.Euros(0), Status: Waiting}
	if total := value.OrZero(listed.Total); total.Currency == value.EUR {
		i.Amount = total
	}
	if listed.Invoice == nil {
		i.leaveOut(UnlinkedContract, msgUnlinked)
		return i, nil
	}
	i.PersonID, i.InvoiceID, i.DebtID = listed.Invoice.Contract.PersonID, listed.Invoice.ID, value.OrZero(listed.Debt).ID
	if s.leaveOutUnlessPayable(i, listed.Debt); i.Status == LeftOut {
		return i, nil
	}
	if listed.CreditErr != nil {
		return i, i.leaveOutIfRefused(NotPayable, listed.CreditErr)
	}
	i.Amount = listed.Debt.Open
	account, err := person.LatestMandated(s.db.Read(ctx), i.PersonID)
	if account == nil {
		i.leaveOut(NoMandate, msgNoMandate)
		return i, err
	}
	return i, i.leaveOutIfRefused(NoMandate, account.CheckMandate(value.Today(s.db.Now()), ""))
}
