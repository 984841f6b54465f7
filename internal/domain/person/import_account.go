package person

import (
	"cmp"
	"reflect"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/precedence"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// byImport is the login recorded as ending a mandate that an export no longer has.
var byImport = auth.Caller{Issuer: auth.Gateway.Issuer, Subject: "import"}.Login()

const partAccount = "bank account"

var (
	msgHalfMandate = value.NewMessage("person.halfMandate", "A mandate has both a reference and a date.", "Ein Mandat hat eine Referenz und ein Datum.")
	msgNoAccount   = value.NewMessage("person.mandateWithoutAccount", "A mandate needs an IBAN.", "Ein Mandat braucht eine IBAN.")
)

// account makes the row's account the one that the person pays from. Accounts from
// earlier imports end; accounts that were added through the gateway stay.
func (m *rowImport) account(f ImportRow) {
	if value.OrZero(f.IBAN) == "" {
		m.check.That(value.OrZero(f.MandateReference) == "", "iban", msgNoAccount)
	}
	if f.IBAN == nil {
		return
	}
	held := m.stored.accounts[m.id]
	imported, signed := m.rowAccount(f, held)
	if signed {
		m.stored.references.reserve(m.check, m.id, imported.Mandate.Reference)
	}
	imported.markUsedByExport(signed, m.now)
	var differing []*BankAccount
	var ended []*PastMandate
	var confirmed []*time.Time
	for _, known := range held {
		account := *known
		switch {
		case known.ID == imported.ID:
			account = imported
		case known.ConfirmedAt == nil && known.ValidUntil == nil:
			account.Mandate, account.ValidUntil = nil, new(value.Today(m.AsOf))
		case signed || imported.ID == "":
			account.Mandate = nil
		}
		if confirmed = append(confirmed, known.ConfirmedAt); !reflect.DeepEqual(*known, account) {
			differing = append(differing, &account)
		}
		if known.Mandate != nil && *known.Mandate != value.OrZero(account.Mandate) {
			ending := map[bool]MandateEnding{true: MandateSuperseded, false: MandateRevoked}[signed]
			ended = append(ended, &PastMandate{m.newID(pastMandatePrefix), m.id, known.ID, known.IBAN, *known.Mandate, ending, m.now, byImport})
		}
	}
	if imported.ID != "" && !slices.ContainsFunc(held, func(a *BankAccount) bool { return a.ID == imported.ID }) {
		differing = append(differing, &imported)
	}
	fields := []precedence.Field{
		{Name: "iban", Given: true, Differs: len(differing) > 0},
		{Name: "bic", Given: f.BIC != nil, Differs: f.BIC != nil && len(differing) > 0},
		{Name: "holder", Given: f.Holder != nil, Differs: f.Holder != nil && len(differing) > 0},
		{Name: "mandate", Given: f.MandateReference != nil, Differs: f.MandateReference != nil && len(differing) > 0},
	}
	// An export that still has an ended mandate has not caught up.
	if slices.Contains(m.Kept, partAccount) && len(differing) == 0 {
		return
	}
	if !m.Keeps(partAccount, precedence.Latest(confirmed...), fields...) {
		m.accounts, m.pastMandates = append(m.accounts, differing...), append(m.pastMandates, ended...)
	}
}

// rowAccount returns the row's account, which is zero without an IBAN, and whether it has a new mandate.
func (m *rowImport) rowAccount(f ImportRow, held []*BankAccount) (account BankAccount, signed bool) {
	if *f.IBAN == "" {
		return account, false
	}
	given := BankAccountInput{IBAN: *f.IBAN, BIC: f.BIC, Holder: f.Holder}.Checked(m.check, &Person{ID: m.id})
	if i := slices.IndexFunc(held, func(a *BankAccount) bool { return a.IBAN == given.IBAN }); i >= 0 {
		account = *held[i]
	} else {
		account = BankAccount{ID: m.newID(BankAccountPrefix), PersonID: m.id, IBAN: given.IBAN, CreatedAt: m.now}
	}
	if f.BIC != nil {
		account.BIC = given.BIC
	}
	if account.Holder = orStored(f.Holder, account.Holder); account.ConfirmedAt == nil {
		account.ValidUntil = nil
	}

	known := value.OrZero(account.Mandate)
	mandate := Mandate{*cmp.Or(f.MandateReference, &known.Reference), *cmp.Or(f.MandateSignedOn, &known.SignedOn)}
	switch {
	case mandate == known:
	case mandate == Mandate{}, mandate.Reference == "" && f.MandateSignedOn == nil:
		account.Mandate = nil
	case mandate.Reference == "":
		m.check.That(false, "reference", msgHalfMandate)
	case mandate.SignedOn.IsZero():
		m.check.That(false, "signedOn", msgHalfMandate)
	case account.ValidUntil != nil || m.endedByGateway(mandate.Reference, held):
		m.Keep(partAccount)
	default:
		account.Mandate, signed = MandateInput{&mandate.Reference, mandate.SignedOn}.Checked(m.check, value.Today(m.now)), true
	}
	return account, signed
}

// endedByGateway reports whether a mandate was ended through the gateway. An import never restores
// such a mandate. It does restore one that only an earlier export left out.
func (m *rowImport) endedByGateway(reference string, held []*BankAccount) bool {
	return !slices.ContainsFunc(held, func(a *BankAccount) bool { return value.OrZero(a.Mandate).Reference == reference }) &&
		slices.ContainsFunc(m.stored.pastMandates[m.id], func(past *PastMandate) bool { return past.Reference == reference && past.EndedBy != byImport })
}
