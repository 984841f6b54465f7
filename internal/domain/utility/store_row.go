package utility

import (
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// ImportRow is a whole contract as Schleupen had it at AsOf. A field that is nil or
// zero leaves what the gateway knows alone.
type ImportRow struct {
	// PersonID, Number, Division and AsOf are required.
	PersonID         value.ID
	Number, Division string
	AsOf             time.Time
	// Undated says that AsOf is only the latest possible time.
	Undated bool

	ValidFrom *value.Date
	// ValidUntil points to the zero Date for a contract that is open-ended.
	ValidUntil *value.Date
	Tariff     *string
	Instalment *value.Money
	Term       contract.Term

	BillingUnit   int64
	SupplyPoint   int64
	SupplyAddress *person.AddressInput
	// Meters are all that the contract has now, and any earlier ones. Its others count as removed.
	Meters []MeterImport
}

// MeterImport is a meter with its registers.
type MeterImport struct {
	Number    string
	Removed   bool
	Registers []RegisterImport
}

// RegisterImport is a register with its readings.
type RegisterImport struct {
	RegisterInfo
	LastValue  *value.Decimal
	LastReadAt time.Time
	// History has further readings, in any order.
	History []ReadingImport
}

// ReadingImport is what a register showed.
type ReadingImport struct {
	Value  value.Decimal
	ReadAt time.Time
	// Estimated is nil where the export does not say.
	Estimated *bool
}

func (r RegisterImport) readings() []ReadingImport {
	if r.LastValue == nil {
		return r.History
	}
	return append(slices.Clone(r.History), ReadingImport{Value: *r.LastValue, ReadAt: r.LastReadAt})
}

// Matches reports whether two descriptions can be of the same register: no field that both have differs.
func (r RegisterInfo) Matches(other RegisterInfo) bool {
	agree := func(a, b *string) bool { return a == nil || b == nil || *a == *b }
	return agree(r.OBISCode, other.OBISCode) && agree(r.Number, other.Number)
}

// FindDivision returns the division of the tariff file with a code or name, in any letter case, or nil.
func (c Catalogue) FindDivision(text string) *Division {
	return findByLabel(c.divisions, text, func(d *Division) (string, *string) { return d.Code, d.Name })
}

// FindTariff is FindDivision for a division's tariffs.
func (c Catalogue) FindTariff(division, text string) *Tariff {
	own := slices.DeleteFunc(slices.Clone(c.tariffs), func(t *Tariff) bool { return t.Division.Code != division })
	return findByLabel(own, text, func(t *Tariff) (string, *string) { return t.Code, t.Name })
}

// findByLabel finds an entry by its exact code, then by its code in any case, then by its name.
// It returns nil if the best match is ambiguous.
func findByLabel[T any](entries []*T, text string, labels func(*T) (code string, name *string)) *T {
	var matches [3][]*T
	for _, entry := range entries {
		code, name := labels(entry)
		if rank := slices.Index([]bool{code == text, strings.EqualFold(code, text), name != nil && strings.EqualFold(*name, text)}, true); rank >= 0 {
			matches[rank] = append(matches[rank], entry)
		}
	}
	if best := slices.IndexFunc(matches[:], func(found []*T) bool { return len(found) > 0 }); best >= 0 && len(matches[best]) == 1 {
		return matches[best][0]
	}
	return nil
}
