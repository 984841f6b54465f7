package sim

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

func newClaim(c call) (value, *fault) {
	claim, debtor := c.child("claim"), c.child("debtor")
	var problems errorList
	problems.checkClaim(claim, dayOf(c.now))
	problems.checkDebtor(debtor)
	if len(problems) == 0 && len(c.sim.rejections) > 0 {
		problems, c.sim.rejections = c.sim.rejections[0], c.sim.rejections[1:]
	}
	if len(problems) > 0 {
		return record(value{}, list(problems, text), value{}), nil
	}

	f := c.db.add(Claim{
		InvoiceNumber:       claim.text("invoice"),
		Reason:              claim.text("reason"),
		Annotation:          claim.text("annotation"),
		Debtor:              Debtor{debtor.text("id"), debtor.text("firstname"), debtor.text("lastname"), debtor.text("company")},
		Principal:           claim.cents("originalValue"),
		OverdueFees:         claim.cents("overdueFees"),
		ReturnDebitNoteFees: claim.cents("returnDebitNoteFees"),
	})
	c.db.setStatus(f, Status{Code: statusNew}, c.now)
	c.sim.Record(c.op, f.InvoiceNumber)
	c.sim.After(c.sim.config.ProcessingTime, func() { c.sim.beginCollection(c.db, f) })
	return record(value{}, value{}, text(f.FileNumber)), nil
}

func (s *Simulator) beginCollection(db *database, f *claimFile) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if f.Status.Code == statusNew {
		db.setStatus(f, Status{Code: statusInProgress}, s.Now())
	}
}

// errorList collects validation errors. The vendor's own texts are not known.
type errorList []string

func (l *errorList) require(ok bool, problem string) {
	if !ok {
		*l = append(*l, problem)
	}
}

func filled(in input, name string) bool { return strings.TrimSpace(in.text(name)) != "" }

func (l *errorList) checkClaim(claim input, today string) {
	kind, catalog := claim.integer("type"), claim.integer("catalogReason")
	origin, reminder := claim.text("dateOfOrigin"), claim.text("dateOfLastReminder")
	l.require(kind >= 1 && kind <= 3, "Der Forderungstyp ist ungültig.")
	l.require(filled(claim, "reason"), "Die Leistungsbeschreibung fehlt.")
	l.require(utf8.RuneCountInString(claim.text("reason")) <= 250, "Die Leistungsbeschreibung ist länger als 250 Zeichen.")
	l.require(claim.cents("originalValue") > 0, "Der Grundbetrag muss größer als 0 sein.")
	l.require(claim.cents("overdueFees") >= 0 && claim.cents("returnDebitNoteFees") >= 0, "Gebühren dürfen nicht negativ sein.")
	l.require(origin <= today && reminder <= today, "Leistung und Mahnung dürfen nicht in der Zukunft liegen.")
	l.require(origin <= reminder, "Die letzte Mahnung liegt vor dem Leistungsdatum.")
	l.require(!claim.has("catalogReason") || catalog >= 40100 && catalog <= 40132 && catalog != 40116 && catalog != 40127,
		"Der Hauptforderungsgrund steht nicht im Katalog.")
}

func (l *errorList) checkDebtor(debtor input) {
	salutation := debtor.text("address")
	l.require(slices.Contains([]string{"m", "f", "c", "@"}, salutation), "Die Anrede ist ungültig.")
	if salutation == "c" {
		l.require(filled(debtor, "company"), "Der Firmenname fehlt.")
	} else {
		l.require(filled(debtor, "lastname"), "Der Nachname fehlt.")
	}
	l.checkAddress(debtor, "Anschrift: ")
	if debtor.has("deliveryAddress") {
		l.checkAddress(debtor.child("deliveryAddress"), "Lieferanschrift: ")
	}
}

var countryCode = regexp.MustCompile(`^[A-Z]{2}$`)

func (l *errorList) checkAddress(address input, label string) {
	l.require(filled(address, "street"), label+"Die Straße fehlt.")
	l.require(filled(address, "postcode"), label+"Die Postleitzahl fehlt.")
	l.require(filled(address, "city"), label+"Der Ort fehlt.")
	l.require(countryCode.MatchString(address.text("country")), label+"Das Länderkürzel ist ungültig.")
}
