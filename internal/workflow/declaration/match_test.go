package declaration

import (
	"testing"

	"github.com/stadttor/stadttor/internal/domain/person"
)

func TestADeclarantMatchesByNumberAndEveryWordOfTheName(t *testing.T) {
	t.Parallel()
	var holder person.Person
	holder.CustomerNumber, holder.Name = "10001", "von Müller"
	for _, c := range []struct {
		number, name string
		want         bool
	}{
		{"10001", "Erika von Müller", true},
		{" 10001 ", "MÜLLER, Erika von", true},
		{"10001", "Erika Müller", false},
		{"10001", "von Müllerstein", false},
		{"10002", "von Müller", false},
		{"", "von Müller", false},
	} {
		if got := (&Declarant{Name: c.name, CustomerNumber: &c.number}).isPerson(&holder); got != c.want {
			t.Errorf("%q with number %q: got %t", c.name, c.number, got)
		}
	}
}
