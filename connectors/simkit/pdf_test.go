package simkit

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"testing"
)

func TestPDFTableLeadsToEachObject(t *testing.T) {
	pdf := OnePagePDF([]string{"Süß (\\ Łódź"})
	at := func(digits []byte) []byte {
		offset, _ := strconv.Atoi(string(digits))
		return pdf[offset:]
	}
	table := at(regexp.MustCompile(`startxref\n(\d+)\n%%EOF\n$`).FindSubmatch(pdf)[1])
	rows := regexp.MustCompile(`(\d{10}) 00000 n \n`).FindAllSubmatch(table, -1)
	if !bytes.HasPrefix(table, []byte("xref\n0 6\n")) || len(rows) != 5 || !bytes.Contains(pdf, []byte("<53FCDF")) {
		t.Fatalf("got %q", pdf)
	}
	for i, row := range rows {
		if !bytes.HasPrefix(at(row[1]), fmt.Appendf(nil, "%d 0 obj\n", i+1)) {
			t.Errorf("object %d is not at %s", i+1, row[1])
		}
	}
}
