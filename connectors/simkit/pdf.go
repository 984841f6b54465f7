package simkit

import (
	"bytes"
	"fmt"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
)

// OnePagePDF makes a PDF of one page, which is A4 or as long as the lines need.
func OnePagePDF(lines []string) []byte {
	const margin, leading = 60, 16
	height := max(842, 2*margin+leading*len(lines))
	content := fmt.Appendf(nil, "BT /F1 11 Tf %d TL %d %d Td\n", leading, margin, height-margin)
	winANSI := encoding.ReplaceUnsupported(charmap.Windows1252.NewEncoder())
	for _, line := range lines {
		encoded, _ := winANSI.String(line) // What the font lacks is replaced.
		content = fmt.Appendf(content, "<%X> Tj T*\n", encoded)
	}
	content = append(content, "ET"...)

	objects := []string{
		"<< /Type /Catalog /Pages 2 0 R >>",
		"<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
		fmt.Sprintf("<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 %d] /Contents 4 0 R /Resources << /Font << /F1 5 0 R >> >> >>", height),
		fmt.Sprintf("<< /Length %d >>\nstream\n%s\nendstream", len(content), content),
		"<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>",
	}
	var file, table bytes.Buffer
	// The second line is not UTF-8, which exposes a client that treats the file as text.
	file.WriteString("%PDF-1.4\n%\xff\xfe\xfd\xfc\n")
	for i, object := range objects {
		fmt.Fprintf(&table, "%010d 00000 n \n", file.Len())
		fmt.Fprintf(&file, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	fmt.Fprintf(&file, "xref\n0 %[1]d\n0000000000 65535 f \n%[2]strailer\n<< /Size %[1]d /Root 1 0 R >>\nstartxref\n%[3]d\n%%%%EOF\n",
		len(objects)+1, table.String(), file.Len())
	return file.Bytes()
}
