package importer

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/files/sheet"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/vendorkey"
)

var (
	customerNumber = &column{headers: []string{"customer_number", "Kundennummer", "Kundennr.", "Kd.-Nr.", "Kunden-ID"}, field: "customerNumber", required: true}
	personKind     = &column{headers: []string{"kind", "Art", "Kundenart"}}
	name           = &column{headers: []string{"name", "Nachname"}, field: "name", required: true}
	firstName      = &column{headers: []string{"first_name", "Vorname"}, field: "firstName"}
	dateOfBirth    = &column{headers: []string{"date_of_birth", "Geburtsdatum"}, field: "dateOfBirth"}

	secondName    = &column{headers: []string{"second_name", "Name2"}, field: "secondName"}
	nameAddition1 = &column{headers: []string{"name_addition_1", "Zusatz1"}, field: "nameAddition1"}
	nameAddition2 = &column{headers: []string{"name_addition_2", "Zusatz2"}, field: "nameAddition2"}
	salutation    = &column{headers: []string{"salutation", "Anrede"}, field: "salutation"}
	title         = &column{headers: []string{"title", "Titel"}, field: "title"}

	email  = &column{headers: []string{"email", "E-Mail", "E-Mail-Adresse"}, field: "email"}
	phone  = &column{headers: []string{"phone", "Telefon", "Telefonnummer", "Tel"}, field: "phone"}
	mobile = &column{headers: []string{"mobile", "Mobil", "Mobiltelefon", "Mobilfunknummer"}, field: "mobile"}

	emailID   = &column{headers: []string{"email_id", "E-Mail-Id", "Id der E-Mail"}}
	phoneID   = &column{headers: []string{"phone_id", "Telefon-Id", "Id des Telefons"}}
	mobileID  = &column{headers: []string{"mobile_id", "Mobil-Id"}}
	addressID = &column{headers: []string{"address_id", "AnschriftId", "Id der Anschrift"}}

	iban             = &column{headers: []string{"iban"}, field: "iban"}
	bic              = &column{headers: []string{"bic"}, field: "bic"}
	accountHolder    = &column{headers: []string{"account_holder", "Kontoinhaber", "Inhaber", "AbwKontoinhaber"}, field: "holder"}
	mandateReference = &column{headers: []string{"mandate_reference", "Mandatsreferenz"}, field: "reference"}
	mandateDate      = &column{headers: []string{"mandate_date", "Mandatsdatum"}, field: "signedOn"}

	schleupenPIN   = &column{headers: []string{"schleupen_pin", "PIN", "PIN der Person", "PersonPin"}, field: person.KeyField(value.Schleupen)}
	creditreformID = &column{headers: []string{"creditreform_id", "Crefonummer", "Identifikationsnummer"}, field: person.KeyField(value.Creditreform)}
	micropaymentID = &column{headers: []string{"micropayment_id"}, field: person.KeyField(value.Micropayment)}
)

var persons = &Kind{
	name: "persons",
	columns: []*column{
		customerNumber, personKind, name, firstName, dateOfBirth, secondName, nameAddition1, nameAddition2, salutation, title,
		street, houseNumber, houseNumberSuffix, houseNumberPart, poBox, postalCode, city, district, country,
		addressID, email, emailID, phone, phoneID, mobile, mobileID,
		iban, bic, accountHolder, mandateReference, mandateDate, schleupenPIN, creditreformID, micropaymentID,
	},
	batchSize: 400,
	read:      readPersons,
}

func readPersons(f *file, batch []*entry) batchJob {
	values := make([]person.ImportRow, len(batch))
	for i, e := range batch {
		values[i] = readPerson(e.rows[0])
	}
	// Invalid rows are compared too, so that all their problems are reported at once. None is stored.
	compare := func(r db.Reader, now time.Time) (*person.Import, error) {
		changes, err := person.NewImport(r, values, f.export, now)
		if err != nil {
			return nil, err
		}
		for i, o := range changes.Results {
			batch[i].result = resultOf(o.Added, o.Changed, o.Comparison)
			batch[i].rows[0].report(o.Refusal)
		}
		return changes, nil
	}
	return compareAndStore(f, values, compare, func(changes *person.Import, tx *event.Tx) error {
		links, err := changes.Store(tx)
		if err != nil {
			return err
		}
		if err := vendorkey.RemoveImported(tx, changes.ReplacedLinks()...); err != nil {
			return err
		}
		return vendorkey.ImportLinked(tx, links...)
	})
}

func readPerson(r *row) person.ImportRow {
	values := person.ImportRow{
		CustomerNumber: r.key(customerNumber), Name: value.OrZero(r.text(name)), Kind: read(r, personKind, kindOfPerson),
		FirstName: r.text(firstName), DateOfBirth: r.date(dateOfBirth), Address: readAddress(func(*column) *row { return r }),
		NameDetails: person.NameDetails{
			SecondName: r.text(secondName), NameAddition1: r.text(nameAddition1), NameAddition2: r.text(nameAddition2),
			Salutation: r.shortCode(salutation, person.MaxSalutation), Title: r.shortCode(title, person.MaxTitle),
		},
		AddressKey: r.recordKey(addressID),
		Email:      person.ImportedContact{Value: r.text(email), Key: r.recordKey(emailID)},
		Phone:      person.ImportedContact{Value: read(r, phone, phoneNumber), Key: r.recordKey(phoneID)},
		Mobile:     person.ImportedContact{Value: read(r, mobile, phoneNumber), Key: r.recordKey(mobileID)},
		IBAN:       r.code(iban), BIC: r.text(bic), Holder: r.text(accountHolder),
		MandateReference: r.code(mandateReference), MandateSignedOn: r.date(mandateDate),
		Keys: slices.Concat(r.link(value.Schleupen), r.link(value.Creditreform), r.link(value.Micropayment)),
	}
	r.requireUnique(customerNumber, values.CustomerNumber)
	for _, link := range values.Keys {
		r.requireUnique(keyColumns[link.Vendor], link.Key)
	}
	return values
}

// shortCode reads a code of limited length. A longer word such as "Eheleute" is skipped
// with a warning, since it is no reason to refuse a customer.
func (r *row) shortCode(c *column, limit int) *string {
	code := r.text(c)
	if utf8.RuneCountInString(value.OrZero(code)) > limit {
		r.warn(c, fmt.Sprintf("%q is not stored, since Schleupen's code has at most %d characters", *code, limit))
		return nil
	}
	return code
}

// recordKey reads Schleupen's id of a contact or an address, and returns "" for none.
func (r *row) recordKey(c *column) string {
	if id := r.positiveInt(c); id != 0 {
		return strconv.FormatInt(id, 10)
	}
	return ""
}

var keyColumns = map[value.Vendor]*column{value.Schleupen: schleupenPIN, value.Creditreform: creditreformID, value.Micropayment: micropaymentID}

// link returns the row's key at a vendor, if it has one.
func (r *row) link(vendor value.Vendor) (links []person.Link) {
	c := keyColumns[vendor]
	if text := r.key(c); text != "" {
		r.check(func(check value.Check) {
			if key := vendorkey.Parse(check, c.field, vendor, text); check.Err() == nil {
				links = []person.Link{{Vendor: vendor, Key: key}}
			}
		})
	}
	return links
}

var kindsOfPerson = byWord(map[person.Kind]string{
	person.Natural: "natural n natuerlich natuerlicheperson person privat privatperson privatkunde haushalt haushaltskunde",
	person.Legal:   "legal j juristisch juristischeperson company firma firmenkunde unternehmen gewerbe gewerbekunde geschaeftskunde organisation",
})

func kindOfPerson(cell sheet.Cell) (person.Kind, error) {
	if kind := kindsOfPerson[fold(cell.String())]; kind != "" {
		return kind, nil
	}
	return "", fmt.Errorf("%q is no kind of person; give NATURAL (Privat, N) or LEGAL (Firma, J)", cell)
}

func phoneNumber(cell sheet.Cell) (string, error) {
	const longestLocal = 8
	number, err := cell.Code()
	if err == nil && cell.IsNumber() && len(number) > longestLocal && number[0] != '0' {
		return "", errors.New("a spreadsheet has made this a number and dropped its leading zero or plus; export it again with the column formatted as text")
	}
	return number, err
}
