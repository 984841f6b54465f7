package importer

import (
	"reflect"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/files/sheet"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var parkingNumber = &column{headers: contractNumber.headers, field: "number", required: true}

var parkingContracts = &Kind{
	name:      "parking-contracts",
	columns:   []*column{customerNumber, schleupenPIN, parkingNumber, minimumTerm, minimumTermUntil, noticePeriod},
	batchSize: 200,
	read:      linkReader("parking contracts", readParkingContract, "unlinkParkingContract", "deleteParkingContract"),
}

func readParkingContract(e *entry) link {
	r := e.rows[0]
	number, term := r.key(parkingNumber), readTerm(e)
	r.requireUnique(parkingNumber, strings.TrimLeft(number, "0"))
	return link{
		exists: func(r db.Reader) (bool, error) {
			linked, err := contract.WithNumber(r, value.Entervo, strings.TrimLeft(number, "0"))
			return len(linked) > 0, err
		},
		store: func(tx *event.Tx, owner value.ID) error {
			record, added, err := parking.Link(tx, parking.LinkInput{PersonID: owner, Number: number})
			if e.added = added; err != nil || reflect.DeepEqual(term.Or(record.Term), record.Term) {
				return err
			}
			if record.Term, e.changed = term.Or(record.Term), !added; e.changed {
				contract.Changed(tx, record)
			}
			return contract.Update(tx, record)
		},
	}
}

var (
	fileNumber    = &column{headers: []string{"file_number", "Aktenzeichen"}, field: "fileNumber", required: true}
	invoiceNumber = &column{headers: []string{"invoice_number", "Rechnungsnummer", "Rechnungsnr."}, field: "invoiceNumber"}
	reason        = &column{headers: []string{"reason", "Forderungsgrund", "Grund"}, field: "reason"}
	principal     = &column{headers: []string{"principal", "Hauptforderung", "Betrag"}, field: "principal", decimal: true}
	handedOverOn  = &column{headers: []string{"handed_over_on", "Übergabedatum"}, field: "handedOverOn"}
)

var claims = &Kind{
	name:      "claims",
	columns:   []*column{customerNumber, schleupenPIN, fileNumber, invoiceNumber, reason, principal, handedOverOn},
	batchSize: 100,
	read:      linkReader("claims", readClaim, "linkClaim", "unlinkClaim"),
}

func readClaim(e *entry) link {
	r := e.rows[0]
	in := claim.LinkInput{
		FileNumber: r.key(fileNumber), InvoiceNumber: readNonEmpty(r, invoiceNumber, sheet.Cell.Code), Reason: readNonEmpty(r, reason, sheet.Cell.Text),
		Principal: r.euros(principal), HandedOverOn: readNonEmpty(r, handedOverOn, sheet.Cell.Date),
	}
	if strings.Trim(in.FileNumber, "0123456789") != "" {
		r.fail(fileNumber, "a file number has only digits; if a spreadsheet has grouped them, export it again with the column formatted as text")
	}
	r.requireUnique(fileNumber, in.FileNumber)
	return link{
		exists: func(r db.Reader) (bool, error) { return claim.IsLinked(r, in.FileNumber) },
		store: func(tx *event.Tx, owner value.ID) error {
			known, err := claim.IsLinked(tx, in.FileNumber)
			if err != nil {
				return err
			}
			in.PersonID = owner
			_, e.changed, err = claim.Link(tx, in)
			e.added = !known
			return err
		},
	}
}
