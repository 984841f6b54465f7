package importer

import (
	"fmt"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/files/sheet"
)

var (
	minimumTerm      = &column{headers: headed("minimum_term", "Mindestlaufzeit", "Mindestvertragslaufzeit", "Erstlaufzeit")}
	minimumTermUntil = &column{headers: headed("minimum_term_until", "Mindestlaufzeit bis", "Bindung bis")}
	noticePeriod     = &column{headers: headed("notice_period", "Kündigungsfrist")}
	basicSupply      = &column{headers: headed("basic_supply", "Grundversorgung")}
)

func readTerm(e *entry) contract.Term {
	period := func(c *column) *contract.Period {
		return given(e.shared(c), c, func(cell sheet.Cell) (contract.Period, error) { return contract.ParsePeriod(cell.String()) })
	}
	return contract.Term{
		Minimum: period(minimumTerm), MinimumUntil: given(e.shared(minimumTermUntil), minimumTermUntil, sheet.Cell.Date),
		Notice: period(noticePeriod), BasicSupply: given(e.shared(basicSupply), basicSupply, yesOrNo),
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
