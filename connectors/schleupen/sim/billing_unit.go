package sim

import (
	"strings"
	"time"
)

func (s *Simulator) unit(r *request, id int64) *BillingUnit {
	return lookUp(r, "Die Rechnungseinheit", s.units, id)
}

// unitOf returns one of the person's billing units, or nil for the id 0.
func (s *Simulator) unitOf(r *request, pin, id int64) *BillingUnit {
	if id == 0 {
		return nil
	}
	unit := s.unit(r, id)
	if pin == 0 || (unit.PIN != pin && unit.Recipient != pin) {
		r.refuse(invalid("Die Rechnungseinheit '%d' gehört nicht zu dieser Person.", id))
	}
	return unit
}

func (s *Simulator) setNote(r *request) response {
	text := object(r, r.body, func(f *fields) string {
		f.need("Text")
		return f.text("Text", anyLength)
	})
	unit := s.unit(r, r.id(0))
	if r.refusal != nil {
		return *r.refusal
	}
	unit.Note = text
	s.Record(OpSetNote, Key(unit.ID, text))
	return noContent
}

func readMeasure(f *fields) string {
	f.need("Datum", "Kuerzel")
	f.time("Datum", time.RFC3339)
	return f.text("Kuerzel", 4)
}

func readEnglishMeasure(f *fields) string {
	f.need("isSet", "id", "billingUnitId", "actionDate")
	f.boolean("isSet")
	f.text("note", anyLength)
	f.text("employee", anyLength)
	f.text("billingUnitId", anyLength)
	f.date("actionDate")
	return strings.Trim(string(f.take("id")), `"`)
}

func (s *Simulator) setMeasure(r *request) response {
	read := readMeasure
	if s.config.OtherReading {
		read = readEnglishMeasure
	}
	code, unit := object(r, r.body, read), s.unit(r, r.id(0))
	if r.refusal != nil {
		return *r.refusal
	}
	unit.Measure = code
	s.Record(OpSetMeasure, Key(unit.ID, code))
	return noContent
}

func (s *Simulator) removeMeasure(r *request) response {
	unit := s.unit(r, r.id(0))
	if r.refusal != nil {
		return *r.refusal
	}
	unit.Measure = ""
	s.Record(OpRemoveMeasure, Key(unit.ID))
	return noContent
}

func (s *Simulator) readRecipient(f *fields) Person {
	if f.has("PIN") {
		return s.readParty(f)
	}
	consentKey, read := "DSGVOOptIn", readShortAddress
	if s.config.OtherReading {
		consentKey, read = "DSGV00ptIn", readAddress
	}
	person := Person{Identity: readIdentity(f), Clerk: f.text("Bearbeiter", 10), MarketingConsent: f.boolean(consentKey)}
	if address := child(f, "Anschrift", read); address != nil {
		person.Addresses = []Address{*address}
	}
	return person
}

func (s *Simulator) setInvoiceRecipient(r *request) response {
	recipient, unit := object(r, r.body, s.readRecipient), s.unit(r, r.id(0))
	if r.refusal != nil {
		return *r.refusal
	}
	unit.Recipient = s.resolve(recipient).PIN
	key := Key(unit.ID, recipient.PIN)
	if recipient.PIN == 0 {
		key = Key(unit.ID, recipient.Name)
	}
	s.Record(OpSetInvoiceRecipient, key)
	return created("/Rechnungseinheit/%d/Rechnungsempfaenger", unit.ID)
}
