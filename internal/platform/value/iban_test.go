package value_test

import (
	"testing"

	"github.com/stadttor/stadttor/internal/platform/value"
)

func TestIBANsFollowTheRegistry(t *testing.T) {
	t.Parallel()
	for iban, want := range map[string]bool{
		"DE97370400440000001030":                         true,
		"DE00370400440000001030":                         false,
		"AT25190430023457320":                            false,
		"AT611904300234573201":                           true,
		"NL91ABNA0417164300":                             true,
		"FR1420041010050500013M02606":                    true,
		"IT60X0542811101000000123456":                    true,
		"MT84MALT011000012345MTLCAST001S":                true,
		"NO9386011117947":                                true,
		value.NewIBAN("NL", "12340417164300"):            false,
		value.NewIBAN("AT", "19043002345732A1"):          false,
		value.NewIBAN("US", "123456789012345678"):        false,
		value.NewIBAN("FR", "20041010050500013M0260600"): false,
		"D": false,
		"":  false,
	} {
		if _, got := value.ParseIBAN(iban); got != want {
			t.Errorf("%q: valid is %v", iban, got)
		}
	}
}
