package importer

import (
	"fmt"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/files/sheet"
)

var (
	minimumTerm      = &column{headers: []string{"minimum_term", "Mindestlaufzeit", "Mindestvertragslaufzeit", "Erstlaufzeit"}}
	minimumTermUntil = &column{headers: []string{"minimum_term_until", "Mindestlaufzeit bis", "Bindung bis"}}
	noticePeriod     = &column{headers: []string{"notice_period", "Kündigungsfrist"}}
	basicSupply      = &column{headers: []string{"basic_supply", "Grundversorgung"}}
)

func readTerm(e *entry) contract.Term {
	period := func(c *column) *contract.Period {
		return readNonEmpty(e.commonRow(c), c, func(cell sheet.Cell) (contract.Period, error) { return contract.ParsePeriod(cell.String()) })
	}
	return contract.Term{
		Minimum: period(minimumTerm), MinimumUntil: readNonEmpty(e.commonRow(minimumTermUntil), minimumTermUntil, sheet.Cell.Date),
		Notice: period(noticePeriod), BasicSupply: readNonEmpty(e.commonRow(basicSupply), basicSupply, yesOrNo),
	}
}

var answers = byWord(map[bool]string{true: "ja j x 1 wahr yes y true", false: "nein n 0 falsch no false"})

func yesOrNo(cell sheet.Cell) (bool, error) {
	answer, known := answers[fold(cell.String())]
	if !known {
		return false, fmt.Errorf("%q is neither yes nor no; give ja or nein", cell)
	}
	return answer, nil
}
