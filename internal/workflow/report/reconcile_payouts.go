package report

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const keysPerQuery = 5000

// claimMoney holds one claim's amounts in a reconciliation, in cents.
type claimMoney struct {
	claimID    value.ID
	fileNumber string
	// paidOut and collected are the period's.
	paidOut, collected int64
	// paidOutEver is up to the period's last payout, and collectedEver up to now.
	paidOutEver, collectedEver int64
}

func (m *claimMoney) reason() DifferenceReason {
	switch {
	case m.claimID == "":
		return UnlinkedClaim
	case m.fileNumber == "":
		return OnlyInLedger
	case m.paidOut == 0 || m.collected > m.paidOut && m.paidOut > 0:
		return NotPaidOut
	case m.collectedEver >= m.paidOutEver:
		return CollectedInOtherPeriod
	default:
		return NotInLedger
	}
}

// reconcilePayouts compares what mediaFinanz has paid out on each claim with what the ledger has as collected there.
func (s *Service) reconcilePayouts(ctx context.Context, caller auth.Caller, r *Reconciliation, from, until value.Date) error {
	byFile, err := s.readPayouts(ctx, caller, r, from, until)
	if err != nil {
		return err
	}
	byID := map[value.ID]*claimMoney{}
	if err := s.findClaims(ctx, byFile, byID); err != nil {
		return err
	}
	period := between("e.at", &from, &until)
	err = s.db.Read(ctx).Each(`SELECT e.source, e.amount, COALESCE(c.file_number, c.invoice_number, '')
		FROM ledger_entries e LEFT JOIN claims c ON c.id = REPLACE(e.source, '/paid', '')
		WHERE `+period.SQL()+` AND e.vendor = ? AND e.source LIKE '%/paid'`, append(period.Args(), value.MediaFinanz), func(scan db.Scan) error {
		var source, fileNumber string
		var cents int64
		err := scan(&source, &cents, &fileNumber)
		id := value.ID(strings.TrimSuffix(source, "/paid"))
		byID[id] = cmp.Or(byID[id], &claimMoney{claimID: id, fileNumber: fileNumber})
		byID[id].collected -= cents
		return err
	})
	unlinked := slices.DeleteFunc(slices.Collect(maps.Values(byFile)), func(m *claimMoney) bool { return m.claimID != "" })
	for _, m := range slices.AppendSeq(unlinked, maps.Values(byID)) {
		r.add(ReconciliationDifference{m.reason(), m.fileNumber, m.claimID, value.Euros(m.paidOut), value.Euros(m.collected)})
	}
	return err
}

// readPayouts returns the lines of a period's payouts by file number, and notes each total that is not the sum of its lines.
func (s *Service) readPayouts(ctx context.Context, caller auth.Caller, r *Reconciliation, from, until value.Date) (map[string]*claimMoney, error) {
	if err := s.claims.Configured(); err != nil {
		return nil, err
	}
	payouts, err := s.claims.Payouts(ctx, caller)
	if err != nil {
		return nil, err
	}
	byFile := map[string]*claimMoney{}
	for _, payout := range payouts {
		if payout.Date == nil || payout.Date.Before(from) || payout.Date.After(until) {
			continue
		}
		ref := s.claims.PayoutLines(payout)
		lines, err := ref.Source.Get(ctx, ref.Key)
		if err != nil {
			return nil, err
		}
		rest := payout.Total.Cents
		for _, line := range lines.Value {
			m, settled := cmp.Or(byFile[line.FileNumber], &claimMoney{fileNumber: line.FileNumber}), value.OrZero(line.Settled).Cents
			m.paidOut, m.paidOutEver = m.paidOut+settled, value.OrZero(line.SettledBefore).Cents+settled
			byFile[line.FileNumber], rest = m, rest-settled
		}
		r.add(ReconciliationDifference{Reason: PayoutTotal, Reference: payout.Number, AtVendor: value.Euros(rest), InLedger: value.Euros(0)})
	}
	return byFile, nil
}

// findClaims sets each file's claim and the total that the ledger has as collected on it, and adds it to byID.
func (s *Service) findClaims(ctx context.Context, byFile map[string]*claimMoney, byID map[value.ID]*claimMoney) error {
	for numbers := range slices.Chunk(slices.Sorted(maps.Keys(byFile)), keysPerQuery) {
		which := db.In("c.file_number", numbers)
		err := s.db.Read(ctx).Each(`SELECT c.file_number, c.id, (SELECT CAST(COALESCE(-SUM(e.amount), 0) AS BIGINT) FROM ledger_entries e
			WHERE e.person_id = c.person_id AND e.source = c.id || '/paid') FROM claims c WHERE `+which.SQL(), which.Args(), func(scan db.Scan) error {
			var found claimMoney
			if err := scan(&found.fileNumber, &found.claimID, &found.collectedEver); err != nil {
				return err
			}
			m := byFile[found.fileNumber]
			m.claimID, m.collectedEver, byID[found.claimID] = found.claimID, found.collectedEver, m
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
