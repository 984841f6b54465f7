package value_test

import (
	"math"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/value"
)

func TestEurosAreWrittenWithTwoDecimals(t *testing.T) {
	t.Parallel()
	for _, cents := range []int64{0, 5, 10, 99, 100, 1205, 123450, -1, -1205, 1e17 - 1, 1e17, math.MaxInt64, math.MinInt64} {
		if amount := value.Euros(cents).Amount(); amount.String() != amount.StringFixed(2) {
			t.Errorf("%d cents are written as %s", cents, amount)
		}
	}
}
