package sim

import (
	"fmt"

	"github.com/stadttor/stadttor/connectors/simkit"
)

func (s *Simulator) invoicePDF(invoice *Invoice) []byte {
	lines := []string{
		"Rechnung " + itoa(invoice.ID) + " (Simulation, erfundene Daten)",
		invoice.addressee,
		"Vertrag " + itoa(invoice.ContractID) + ", " + s.day(invoice.Date),
		"",
	}
	for _, item := range invoice.Items {
		lines = append(lines, fmt.Sprintf("%d x %s: %s", item.Quantity, item.ArticleName, euros(item.TotalCents)))
	}
	return simkit.OnePagePDF(append(lines, "", "Summe: "+euros(invoice.TotalCents())))
}

func euros(cents int64) string {
	if cents < 0 {
		return "-" + euros(-cents)
	}
	return fmt.Sprintf("%d,%02d EUR", cents/100, cents%100)
}
