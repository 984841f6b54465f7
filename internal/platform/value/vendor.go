package value

import (
	"cmp"
	"time"
)

// Vendor is one of the five back-office systems.
type Vendor string

// The vendors.
const (
	Schleupen    Vendor = "SCHLEUPEN"
	Entervo      Vendor = "ENTERVO"
	MediaFinanz  Vendor = "MEDIAFINANZ"
	Creditreform Vendor = "CREDITREFORM"
	Micropayment Vendor = "MICROPAYMENT"
)

// Vendors lists them all.
var Vendors = []Vendor{Schleupen, Entervo, MediaFinanz, Creditreform, Micropayment}

var vendorNames = map[Vendor]struct {
	name string
	// area is in English and German.
	area [2]string
}{
	Schleupen:    {"Schleupen", [2]string{"supply", "Versorgung"}},
	Entervo:      {"entervo", [2]string{"parking", "Parken"}},
	MediaFinanz:  {"mediaFinanz", [2]string{"collection", "Inkasso"}},
	Creditreform: {"Creditreform", [2]string{"credit reports", "Bonitätsauskunft"}},
	Micropayment: {"Micropayment", [2]string{"direct debit", "Lastschrift"}},
}

// Name returns the vendor's name as it spells it.
func (v Vendor) Name() string { return cmp.Or(vendorNames[v].name, string(v)) }

// Area says what the vendor does, in words that customers know.
func (v Vendor) Area(l Language) string { return vendorNames[v].area[l] }

// Freshness says how old an object's vendor data is.
type Freshness struct {
	AsOf time.Time
	// Stale data is past its lifetime, and served because the vendor is down.
	Stale bool
}
