package vendorkey

import (
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/value"
)

func TestAKeyIsStoredInOneFormOrRefused(t *testing.T) {
	for _, c := range []struct {
		vendor      value.Vendor
		typed, want string // want is "" for a refusal.
	}{
		{value.Schleupen, " 0042 ", "42"},
		{value.Schleupen, "0", ""},
		{value.Schleupen, "4x", ""},
		{value.Micropayment, " 0042 ", "0042"},
		{value.Micropayment, " ", ""},
		{value.Micropayment, strings.Repeat("x", maxCustomerID+1), ""},
		{value.Entervo, "42", ""},
	} {
		check := value.NewCheck()
		got := Parse(check, "key", c.vendor, c.typed)
		if refused := check.Err() != nil; refused != (c.want == "") || !refused && got != c.want {
			t.Errorf("%s %q: got %q and %v, want %q", c.vendor, c.typed, got, check.Err(), c.want)
		}
	}
}
