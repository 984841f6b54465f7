package value

import "time"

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

// Name returns the vendor's name as it spells it.
func (v Vendor) Name() string {
	switch v {
	case Schleupen:
		return "Schleupen"
	case Entervo:
		return "entervo"
	case MediaFinanz:
		return "mediaFinanz"
	case Creditreform:
		return "Creditreform"
	case Micropayment:
		return "Micropayment"
	default:
		return string(v)
	}
}

// Freshness says how old an object's vendor data is.
type Freshness struct {
	AsOf time.Time
	// Stale data is past its lifetime, and served because the vendor is down.
	Stale bool
}
