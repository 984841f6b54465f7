package utility

import (
	"strings"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r *catalogueReader) term(e tariffEntry) contract.Term {
	term := contract.Term{
		Minimum: r.period(e.MinimumTerm, "minimumTerm"), Notice: r.period(e.NoticePeriod, "noticePeriod"), BasicSupply: r.flag(e.BasicSupply, "basicSupply"),
	}
	r.require(!value.OrZero(term.BasicSupply) || term.Minimum == nil && term.Notice == nil, e.BasicSupply, "basicSupply",
		"the law sets its periods, so remove minimumTerm and noticePeriod")
	return term
}

func (r *catalogueReader) period(s scalar, key string) *contract.Period {
	if s.text == "" {
		return nil
	}
	period, err := contract.ParsePeriod(s.text)
	if err != nil {
		r.require(false, s, key, err.Error())
	}
	return &period
}

func (r *catalogueReader) flag(s scalar, key string) *bool {
	if s.text == "" {
		return nil
	}
	set, known := map[string]bool{"true": true, "yes": true, "ja": true, "false": false, "no": false, "nein": false}[strings.ToLower(s.text)]
	r.require(known, s, key, "give true or false")
	return &set
}
