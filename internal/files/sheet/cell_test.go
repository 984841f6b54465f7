package sheet

import (
	"strings"
	"testing"
	"time"
)

// reads checks a reading: a want that starts with "!" is a part of the error.
func reads(t *testing.T, text, want, got string, err error) {
	t.Helper()
	if cause, refused := strings.CutPrefix(want, "!"); refused && (err == nil || !strings.Contains(err.Error(), cause)) || !refused && (err != nil || got != want) {
		t.Errorf("%q reads as %q, %v; want %s", text, got, err, want)
	}
}

func TestNumbers(t *testing.T) {
	for _, test := range []struct {
		text string
		mark DecimalMark
		want string
	}{
		{"1.234,50", "", "1234.5"}, {"1,234.50", Comma, "1234.5"}, {"1\u00a0234,5", "", "1234.5"}, {"1'234.5", "", "1234.5"},
		{"1.234.567", "", "1234567"}, {"0,125", "", "0.125"}, {"12345,678", "", "12345.678"}, {"85,- €", "", "85"}, {"EUR 007", "", "7"},
		{"1.234", "", "!ambiguous"}, {"1,234", "", "!ambiguous"}, {"1.234", Comma, "1234"}, {"1.234", Point, "1.234"}, {"1,234", Comma, "1.234"},
		{"1.038,40- €", "", "-1038.4"}, {"(38.40)", "", "-38.4"}, {"-38,40-", "", "!not a number"}, {"1,03417E+03", "", "1034.17"}, {"9.82E+02", "", "!rounded"},
		{"1,23E+13", Comma, "!rounded"}, {"12.34.5", "", "!not a number"}, {"5 USD", "", "!not a number"}, {"#WERT!", "", "!failed formula"},
	} {
		got, err := TextCell(test.text).WithoutEuros().Number(test.mark)
		reads(t, test.text, test.want, got.String(), err)
	}
}

func TestTimes(t *testing.T) {
	const last = "2026-12-31T00:00:00+01:00"
	for text, want := range map[string]string{
		"31.12.2026": last, "2026-12-31": last, "20261231": last, "2026/12/31": last, "31/12/2026": last, "12/31/2026": last,
		"31. Dezember 2026": last, "31 Dec 2026": last, "31.12.2026 00:00:00": last,
		"1.7.2026 6:05": "2026-07-01T06:05:00+02:00", "2026-07-01T06:05:09": "2026-07-01T06:05:09+02:00", "2026-07-01T06:05:00Z": "2026-07-01T06:05:00Z",
		"01/02/2026": "!day or the month", "31.12.26": "!two digits", "46387": "!count of days", "31.02.2026": "!does not exist",
		"12.31.2026": "!does not exist", "1.1.2026 25:00": "!does not exist", "00.00.0000": "!does not exist", "morgen": "!not a date",
	} {
		got, err := TextCell(text).Time()
		reads(t, text, want, got.Format(time.RFC3339), err)
	}
}

func TestCodes(t *testing.T) {
	for text, want := range map[string]string{
		"00123": "00123", `="00123"`: "00123", "'00123": "00123", "12e": "12e", "1E5": "1E5", "1-3": "1-3", "K.100": "K.100",
		"Šimek": "Šimek", "„Zur Post“": "„Zur Post“", "SÃO JOÃO": "SÃO JOÃO",
		"1,23E+13": "!rounded", "1.23457E+11": "!rounded", "9.001E+03": "9001", "9.001E+04": "!rounded", "Am\u00a0Markt\n1": "Am Markt 1", "900,200": "!thousands", "4999,00": "!decimals", "4999.0": "!decimals", "01. Mrz": "!date", "Dez 14": "!date",
		"#NV": "!failed formula", "#####": "!narrow column", "MÃ¼ller": "!encoding", "M\ufffdller": "!encoding", "K”hler": "!encoding", "MŸller": "!encoding",
	} {
		got, err := TextCell(text).Code()
		reads(t, text, want, got, err)
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{"a;b\r\n1;\"2\"\r\n", "\xff\xfea\x00", "a,b\n\"", "PK\x03\x04", "a\tx\"y\n1.234,5\t31.12.2026"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		table, err := Read(file, Options{Known: func(header string) bool { return header == "a" }})
		if err != nil {
			return
		}
		line := table.Header.Line
		for _, row := range table.Rows {
			if row.Line <= line {
				t.Fatalf("line %d follows line %d", row.Line, line)
			}
			line = row.Line
			for _, cell := range row.Cells() {
				_, _ = cell.Code()
				_, _ = cell.Time()
				_, _ = cell.Number(cell.DecimalMark())
			}
		}
	})
}
