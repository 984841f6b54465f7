//go:build linux

package importer_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

var billCount = flag.Int("bills", 500_000, "how many bills the benchmark imports")

// BenchmarkBills imports five years of bills for customers with one contract each, and then the same file again.
func BenchmarkBills(b *testing.B) {
	const years = 5
	program, customers := servers.Stadttor(b), *billCount/years
	write := func(header string, rows int, line func(i int) string) string {
		var text strings.Builder
		text.WriteString(header + "\n")
		for i := range rows {
			text.WriteString(line(i) + "\n")
		}
		path := filepath.Join(b.TempDir(), "export.csv")
		rig.Must(b, os.WriteFile(path, []byte(text.String()), 0o600))
		return path
	}
	persons := write("Kundennummer;Name", customers, func(i int) string { return fmt.Sprintf("%07d;Müller", i) })
	contracts := write("Kundennummer;Vertragsnummer;Sparte", customers, func(i int) string { return fmt.Sprintf("%07[1]d;V-%[1]d;ST", i) })
	bills := write("Kundennummer;Rechnungsnummer;Betrag;Vertragsnummer;Datum;Von;Bis;Verbrauch;Einheit;Offen;Fälligkeit;PDF", customers*years, func(i int) string {
		year := 2021 + i/customers
		return fmt.Sprintf("%07[1]d;R-%[2]d-%[1]d;1.034,17;V-%[1]d;15.01.%[2]d;01.01.%[3]d;31.12.%[3]d;2.705,5;kWh;0,00;29.01.%[2]d;%[2]d/R-%[1]d.pdf", i%customers, year, year-1)
	})
	for b.Loop() {
		url := servers.Database(b)
		runImport(b, program, url, "persons", persons, fmt.Sprint(customers, " added"))
		runImport(b, program, url, "utility-contracts", contracts, fmt.Sprint(customers, " added"))
		runImport(b, program, url, "bills", bills, fmt.Sprint(customers*years, " added")).report(b, "first")
		runImport(b, program, url, "bills", bills, fmt.Sprint(customers*years, " unchanged")).report(b, "again")
	}
}
