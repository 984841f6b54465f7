package notice

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/declaration"
	"github.com/stadttor/stadttor/internal/workflow/timeline"
)

// maxTypedAddresses limits how many declarations of a person, or of a login without one, get a receipt in one day at
// an unverified address from the form. Without a limit, the form could mail any text to anyone.
const maxTypedAddresses = 10

var timings = map[declaration.Timing]phrase{
	declaration.OnDate:        {"ordinary termination", "ordentliche Kündigung"},
	declaration.Earliest:      {"ordinary termination at the earliest possible date", "ordentliche Kündigung zum nächstmöglichen Termin"},
	declaration.Extraordinary: {"extraordinary termination", "außerordentliche Kündigung"},
}

// declarationDrafts drafts the receipt, and a further notice for each last day that is set later.
func (s *Service) declarationDrafts(ctx context.Context, e *event.Event) ([]draft, error) {
	found, err := s.options.Declarations.ByIDs(ctx, auth.Gateway, []value.ID{e.SubjectID})
	d := found[e.SubjectID]
	if d == nil || d.ReceivedAt.Before(s.cursor.StartedAt) {
		return nil, err
	}
	r := s.db.Read(ctx)
	values, name, err := declarationValues(r, d)
	if isRefusal(err) {
		return nil, nil // The person has just been erased.
	} else if err != nil {
		return nil, err
	}
	receipt := draft{
		kind: TerminationReceived, cause: fmt.Sprint(d.ID, " ", value.OrZero(d.LastDay)),
		personID: d.PersonID, subjectID: d.ID, fields: values, name: name,
	}
	answered, err := notices.Count(r, db.Eq("subject_id", d.ID))
	switch {
	case err != nil:
		return nil, err
	case answered > 0 && d.LastDay != nil:
		receipt.kind = ContractEnds
	case d.Kind == declaration.Withdrawal:
		receipt.kind = WithdrawalReceived
	}
	earlier, err := db.Value[int](r, `SELECT COUNT(*) FROM declarations WHERE received_at > ? AND received_at < ?
		AND (person_id = ? OR declared_by = (SELECT declared_by FROM declarations WHERE id = ?))`,
		d.ReceivedAt.Add(-24*time.Hour), d.ReceivedAt, d.PersonID, d.ID)
	if receipt.verifiedOnly = earlier >= maxTypedAddresses; !receipt.verifiedOnly {
		receipt.alsoTo = value.OrZero(value.OrZero(d.Declarant).Email)
	}
	return []draft{receipt}, err
}

// declarationValues repeats what was typed, and takes the rest from the records.
func declarationValues(r db.Reader, d *declaration.Declaration) (values func(value.Language) fields, name string, err error) {
	typed := value.OrZero(d.Declarant)
	customer := new(person.Person)
	if d.PersonID != "" {
		if customer, err = person.Named(r, auth.Gateway, d.PersonID, ""); err != nil {
			return nil, "", err
		}
	}
	var record *contract.Record
	if d.ContractID != "" {
		if record, err = contract.Get(r, d.ContractID); err != nil {
			return nil, "", err
		}
	}
	name = cmp.Or(typed.Name, customer.DisplayName())
	return func(l value.Language) fields {
		f := fields{
			"reference": string(d.ID), "received_at": formatTime(l, d.ReceivedAt), "declarant": name, "address": value.OrZero(typed.Address),
			"customer_number": cmp.Or(value.OrZero(typed.CustomerNumber), customer.CustomerNumber), "contract": value.OrZero(typed.ContractNumber),
			"reason": value.OrZero(d.Reason), "timing": timings[value.OrZero(d.Timing)][l], "last_day": lastDay(l, d),
		}
		if record != nil {
			f["contract"] = timeline.ContractName(l, record)
		}
		if d.RequestedDate != nil {
			f["timing"] += phrase{" as of ", " zum "}[l] + formatDay(l, d.RequestedDate)
		}
		return f
	}, name, nil
}

// lastDay is when the contract is to end, which a receipt must say even while staff have not decided.
func lastDay(l value.Language, d *declaration.Declaration) string {
	if d.LastDay != nil {
		return formatDay(l, d.LastDay)
	}
	wish := cmp.Or(formatDay(l, d.RequestedDate), phrase{"the earliest possible date", "der nächstmögliche Termin"}[l])
	return wish + phrase{", as you asked; we are checking this and will confirm the day", ", wie von Ihnen gewünscht; wir prüfen das und bestätigen Ihnen den Tag"}[l]
}
