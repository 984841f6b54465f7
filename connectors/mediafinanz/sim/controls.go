package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"
)

// AddClaim seeds a claim and returns its file number, which it generates if there is none. The default status is
// 10202, in progress. A seeded claim appears in no feed, and its status does not change by itself.
func (s *Simulator) AddClaim(claim Claim) (fileNumber string, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.main.byNumber[claim.FileNumber] != nil {
		return "", fmt.Errorf("sim: the file number %s is taken", claim.FileNumber)
	}
	claim = claim.clone()
	claim.Status.Code = cmp.Or(claim.Status.Code, statusInProgress)
	if len(claim.History) == 0 {
		claim.History = []HistoryEntry{{s.Now(), claim.Status.text(), claim.Status.Details}}
	}
	return s.main.add(claim).FileNumber, nil
}

// Claim returns a copy of the claim with that file number.
func (s *Simulator) Claim(fileNumber string) (Claim, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if f := s.main.byNumber[fileNumber]; f != nil {
		return f.clone(), true
	}
	return Claim{}, false
}

// ClaimsByInvoice returns copies of the claims with that invoice number, oldest first.
func (s *Simulator) ClaimsByInvoice(invoiceNumber string) []Claim {
	s.mu.Lock()
	defer s.mu.Unlock()
	var claims []Claim
	for _, f := range s.main.byInvoice[invoiceNumber] {
		claims = append(claims, f.clone())
	}
	return claims
}

// StartFeeds acts as if each feed had been read once. Without it, changes to
// statuses and accounts before a client's first read are never delivered.
func (s *Simulator) StartFeeds() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, f := range s.main.feeds() {
		f.started = true
	}
}

// Uncommitted returns how many entries the three feeds hold.
func (s *Simulator) Uncommitted() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	entries := 0
	for _, f := range s.main.feeds() {
		entries += len(f.pending)
	}
	return entries
}

// RejectNextClaim answers the next valid claim with an errorList.
func (s *Simulator) RejectNextClaim(problem string, more ...string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.rejections = append(s.rejections, slices.Concat([]string{problem}, more))
}

func (s *Simulator) change(fileNumber string, apply func(f *claimFile, now time.Time) error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	f := s.main.byNumber[fileNumber]
	if f == nil {
		return fmt.Errorf("sim: no claim has the file number %s", fileNumber)
	}
	return apply(f, s.Now())
}

// SetStatus moves a claim to a status.
func (s *Simulator) SetStatus(fileNumber string, status Status) error {
	return s.change(fileNumber, func(f *claimFile, now time.Time) error {
		s.main.setStatus(f, status, now)
		return nil
	})
}

// ClearOutstanding makes a claim's account show nothing outstanding though it is not paid.
// The manual leaves open whether the vendor does so when it stops collecting.
func (s *Simulator) ClearOutstanding(fileNumber string) error {
	return s.change(fileNumber, func(f *claimFile, _ time.Time) error {
		f.cleared = true
		return nil
	})
}

// Pay has the debtor pay the vendor. A claim with nothing left becomes paid (10209).
func (s *Simulator) Pay(fileNumber string, amount Cents) error {
	return s.change(fileNumber, func(f *claimFile, now time.Time) error {
		if amount <= 0 {
			return errors.New("sim: a payment must be positive")
		}
		f.Collected += amount
		s.main.recordBooking(f, "Zahlungseingang", amount, now)
		if f.Outstanding() == 0 && f.Status.Code != statusPaid {
			s.main.setStatus(f, Status{Code: statusPaid}, now)
		}
		return nil
	})
}

// ReturnPayment has the debtor's bank take money back, which reopens a paid claim.
func (s *Simulator) ReturnPayment(fileNumber string, amount Cents) error {
	return s.change(fileNumber, func(f *claimFile, now time.Time) error {
		if amount <= 0 || amount > f.Collected {
			return errors.New("sim: a return must be positive and no more than was collected")
		}
		f.Collected -= amount
		s.main.recordBooking(f, "Rücklastschrift", amount, now)
		if f.Outstanding() > 0 && (f.Status.Code == statusPaid || f.Status.Code == statusPaidDirectly) {
			s.main.setStatus(f, Status{Code: statusInProgress}, now)
		}
		return nil
	})
}

// PostMessage has a clerk write to the creditor about a claim.
func (s *Simulator) PostMessage(fileNumber, message string) error {
	return s.change(fileNumber, func(f *claimFile, now time.Time) error {
		f.Messages = append(f.Messages, Message{Time: now, FromVendor: true, Text: message})
		s.main.messageFeed.push(record(dateTime(now), text(f.FileNumber), text(f.InvoiceNumber), text(message)))
		return nil
	})
}

// PayOut passes all that has been collected on to the creditor. It reports false
// where no claim has anything to settle.
func (s *Simulator) PayOut() (payoutNumber string, ok bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.main.payOut(s.Now())
}
