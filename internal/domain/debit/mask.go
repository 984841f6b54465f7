package debit

import (
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func maySeeBankNumbers(caller auth.Caller) bool { return caller.Is(auth.Customer, auth.Agent) }

// ParametersFor returns copies of free parameters, as the caller may see them.
func ParametersFor(caller auth.Caller, parameters []Parameter) []*Parameter {
	shown := make([]*Parameter, len(parameters))
	for i, p := range parameters {
		if shown[i] = &p; !maySeeBankNumbers(caller) {
			p.mask()
		}
	}
	return shown
}

func (p *Parameter) mask() {
	p.Key, p.Value = value.MaskLongNumbers(p.Key), value.MaskLongNumbers(p.Value)
}

// maskFor masks long numbers in the sessions' free text, in place. The sessions must not be shared with another caller.
func maskFor(caller auth.Caller, read ...*Session) {
	if maySeeBankNumbers(caller) {
		return
	}
	for _, s := range read {
		for i := range s.Parameters {
			s.Parameters[i].mask()
		}
		texts := []*string{s.Title, s.StatementText, s.Reason}
		for _, t := range s.Transactions {
			texts = append(texts, t.Description)
		}
		for _, text := range texts {
			if text != nil {
				*text = value.MaskLongNumbers(*text)
			}
		}
	}
}
