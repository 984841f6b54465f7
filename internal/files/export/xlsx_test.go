package export

import (
	"bytes"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestAnotherLibraryReadsEachCellAsItWasGiven(t *testing.T) {
	t.Parallel()
	cases := []struct {
		cell cell
		want string
	}{
		{kindText.cellOf(`=1+1 <b> & "Söhne"`), `=1+1 <b> & "Söhne"`},
		{kindText.cellOf(" 04999 \r\n"), " 04999 \r\n"},
		{kindText.cellOf("bell\a, _x0041_ and _x0041_x0042_"), "bell\a, _x0041_ and _x0041_x0042_"},
		{kindText.cellOf(nil), ""},
		{kindNumber.cellOf("-1234.50"), "-1234.50"},
		{kindNumber.cellOf("12345678901234567"), "12345678901234567"},
		{kindBool.cellOf(false), "FALSE"},
		{kindDate.cellOf("2024-02-29"), "29.02.2024"},
		{kindDate.cellOf("1899-12-31"), "31.12.1899"},
		{kindDateTime.cellOf("2026-07-01T22:30:59Z"), "02.07.2026 00:30:59"},
	}
	const columns = 703 // The last is AAA.
	row := make([]cell, columns)
	for i := range row {
		row[i] = cases[i%len(cases)].cell
	}
	var file bytes.Buffer
	table := NewXLSX(&file)
	if err := table.add(row); err != nil {
		t.Fatal(err)
	}
	if err := table.finish(); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(&file)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := book.GetRows("Sheet1")
	if err != nil || len(rows) != 1 || len(rows[0]) != columns {
		t.Fatalf("got %d rows, and %v", len(rows), err)
	}
	for i, got := range rows[0] {
		if want := cases[i%len(cases)].want; got != want {
			t.Fatalf("column %d is %q, want %q", i+1, got, want)
		}
	}
}
