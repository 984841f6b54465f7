package sim

import (
	"slices"
	"strconv"
	"time"

	"github.com/shopspring/decimal"
)

// Cents is an amount in euro cents.
type Cents int64

// String returns the amount in euros, as 12.50.
func (c Cents) String() string { return decimal.New(int64(c), -2).StringFixed(2) }

// Claim is what the vendor knows of a claim. Calls has every field as it was sent.
type Claim struct {
	FileNumber    string
	InvoiceNumber string
	Reason        string
	Annotation    string
	Debtor        Debtor
	Status        Status

	Principal           Cents
	OverdueFees         Cents
	ReturnDebitNoteFees Cents
	// Collected is what the debtor paid to the vendor, PaidDirectly what they paid
	// to the creditor, and PaidOut what the vendor has passed on.
	Collected    Cents
	PaidDirectly Cents
	PaidOut      Cents

	History  []HistoryEntry
	Messages []Message
}

// Debtor names who owes a claim.
type Debtor struct{ ID, FirstName, LastName, Company string }

// HistoryEntry is something that happened to a claim.
type HistoryEntry struct {
	Time             time.Time
	Subject, Details string
}

// Message is a message about a claim.
type Message struct {
	Time       time.Time
	FromVendor bool
	Text       string
}

// Total returns the principal with all fees.
func (c Claim) Total() Cents { return c.Principal + c.OverdueFees + c.ReturnDebitNoteFees }

// Outstanding returns what the debtor still owes.
func (c Claim) Outstanding() Cents { return max(0, c.Total()-c.Collected-c.PaidDirectly) }

func (c Claim) clone() Claim {
	c.History, c.Messages = slices.Clone(c.History), slices.Clone(c.Messages)
	return c
}

// claimFile is a claim with its shares of payouts.
type claimFile struct {
	Claim
	shares []value
	// cleared makes the account show nothing outstanding.
	cleared bool
}

// database holds the claims of one mode.
type database struct {
	files     []*claimFile
	byNumber  map[string]*claimFile
	byInvoice map[string][]*claimFile
	payouts   []payout

	statusFeed, accountingFeed, messageFeed feed
}

func newDatabase() *database {
	return &database{byNumber: map[string]*claimFile{}, byInvoice: map[string][]*claimFile{}, messageFeed: feed{started: true}}
}

// firstFileNumber has eleven digits, so that it does not fit a 32-bit integer.
const firstFileNumber int64 = 70_000_000_001

func (db *database) add(claim Claim) *claimFile {
	for next := firstFileNumber + int64(len(db.files)); claim.FileNumber == ""; next++ {
		if number := strconv.FormatInt(next, 10); db.byNumber[number] == nil {
			claim.FileNumber = number
		}
	}
	added := &claimFile{Claim: claim}
	db.files = append(db.files, added)
	db.byNumber[claim.FileNumber] = added
	if claim.InvoiceNumber != "" {
		db.byInvoice[claim.InvoiceNumber] = append(db.byInvoice[claim.InvoiceNumber], added)
	}
	return added
}

func (db *database) setStatus(f *claimFile, status Status, now time.Time) {
	f.Status = status
	f.History = append(f.History, HistoryEntry{now, status.text(), status.Details})
	closingCode := value{}
	if status.ClosingReasonCode != 0 {
		closingCode = integer(status.ClosingReasonCode)
	}
	db.statusFeed.push(record(text(f.FileNumber), text(f.InvoiceNumber), dateTime(now), integer(status.Code), text(status.text()),
		closingCode, optionalText(status.ClosingReasonExplanation), optionalText(status.ClosingReasonNote)))
}

// recordBooking adds a change of a claim's account to its history and to the accounting feed.
func (db *database) recordBooking(f *claimFile, subject string, amount Cents, now time.Time) {
	f.History = append(f.History, HistoryEntry{now, subject, amount.String() + " EUR"})
	db.accountingFeed.push(text(f.FileNumber))
}
