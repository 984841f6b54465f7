package sim

import (
	"fmt"
	"net/http"
	"strings"
)

// The vendor's operations. Each write's comment gives the parts of its ledger
// Key. A write that starts a task or process is entered when that succeeds.
const (
	OpCreatePerson        = "CreatePerson"        // name, first name
	OpCreateContract      = "CreateContract"      // meter number, tariff, start as sent
	OpImportReadings      = "ImportReadings"      // for each register: meter number, its OBIS code, value with 6 decimals
	OpUpdatePerson        = "UpdatePerson"        // PIN, then Key=value for each field sent, in the manual's order
	OpAddContact          = "AddContact"          // PIN, number
	OpUpdateContact       = "UpdateContact"       // PIN, contact id, number
	OpRemoveContact       = "RemoveContact"       // PIN, contact id
	OpChangeBankAccounts  = "ChangeBankAccounts"  // for each item: PIN, IBAN, billing unit or 0, start, end or ""
	OpAddAddress          = "AddAddress"          // PIN, postcode, street or PO box, house number, billing unit or 0
	OpChangeInstalment    = "ChangeInstalment"    // contract number, amount with 2 decimals, start
	OpSetNote             = "SetNote"             // billing unit, text
	OpSetMeasure          = "SetMeasure"          // billing unit, code
	OpRemoveMeasure       = "RemoveMeasure"       // billing unit
	OpSetInvoiceRecipient = "SetInvoiceRecipient" // billing unit, PIN or else name
	OpSetOwner            = "SetOwner"            // supply point, PIN
	OpRemoveOwner         = "RemoveOwner"         // supply point
	OpTask                = "Task"
	OpProcess             = "Process"
	OpChangeTariff        = "ChangeTariff"       // contract number, tariff, start
	OpTerminateContract   = "TerminateContract"  // contract number, end
	OpSetPaymentBlock     = "SetPaymentBlock"    // booking, reason
	OpRemovePaymentBlock  = "RemovePaymentBlock" // booking
)

// Names under which other requests are recorded. Operations leaves them out.
const (
	// OpToken is a call to TokenPath.
	OpToken = "Token"
	// OpHandshake is an NTLM request before the last. It is counted apart, so that an
	// operation's counts and faults apply to the request that carries it out.
	OpHandshake = "Handshake"
	// OpOther is a wrong path or method, or a GET of master data.
	OpOther = "Other"
)

// Operations returns the names of the vendor's 22 operations.
func Operations() []string {
	var names []string
	for _, route := range routes(false) {
		if route.op != OpOther {
			names = append(names, route.op)
		}
	}
	return names
}

// Key joins the parts of a ledger key with slashes.
func Key(parts ...any) string {
	texts := make([]string, len(parts))
	for i, part := range parts {
		texts[i] = fmt.Sprint(part)
	}
	return strings.Join(texts, "/")
}

type route struct {
	op     string
	method string
	path   string // * stands for an id
	media  string // empty where there is no body
	handle func(*Simulator, *request) response
}

func routes(other bool) []route {
	either := func(standard, otherReading string) string {
		if other {
			return otherReading
		}
		return standard
	}
	recipient := "/Rechnungseinheit/*/" + either("Rechnungsempfaenger", "Rechnungsempfänger")
	all := []route{
		{OpCreatePerson, "POST", "/Person", "personanlage", (*Simulator).createPerson},
		{OpCreateContract, "POST", "/Vertragsanlage", "vertragsanlage", (*Simulator).createContract},
		{OpImportReadings, "POST", "/Zaehlerstandsimport", "zaehlerstand", (*Simulator).importReadings},
		{OpUpdatePerson, "PATCH", "/Person/*", "personaendern", (*Simulator).updatePerson},
		{OpAddContact, "POST", "/Person/*/Televerbindung/", "televerbindungsaenderung", (*Simulator).addContact},
		{OpUpdateContact, "PUT", "/Person/*/Televerbindung/*", "televerbindungsaenderung", (*Simulator).updateContact},
		{OpRemoveContact, "DELETE", "/Person/*/Televerbindung/*", "", (*Simulator).removeContact},
		{OpChangeBankAccounts, "POST", "/Person/*/Bankverbindung/", either("bankverbindungsaenderung", "bankverbindungsänderung"), (*Simulator).changeBankAccounts},
		{OpAddAddress, "POST", "/Person/*/Anschrift", "anschriftsaenderung", (*Simulator).addAddress},
		{OpChangeInstalment, "POST", "/Abschlagsaenderung", "abschlagsaenderung", (*Simulator).changeInstalment},
		{OpSetNote, "PUT", "/Rechnungseinheit/*/Notiz", "notiz", (*Simulator).setNote},
		{OpSetMeasure, "PUT", "/Rechnungseinheit/*/Massnahme", either("massnahme", "personaendern"), (*Simulator).setMeasure},
		{OpRemoveMeasure, "DELETE", "/Rechnungseinheit/*/Massnahme", "", (*Simulator).removeMeasure},
		{OpSetInvoiceRecipient, either("POST", "PUT"), recipient, "rechnungsempfaenger", (*Simulator).setInvoiceRecipient},
		{OpSetOwner, "POST", "/Abnahmestelle/*/Eigentuemer", "eigentuemer", (*Simulator).setOwner},
		{OpRemoveOwner, "DELETE", "/Abnahmestelle/*/Eigentuemer", "", (*Simulator).removeOwner},
		{OpTask, "GET", "/Vorgangsstatus/*", "", (*Simulator).taskStatus},
		{OpProcess, "GET", "/Geschaeftsprozessstatus/*", "", (*Simulator).processStatus},
		{OpChangeTariff, "POST", "/Tarifwechsel", "tarifwechsel", (*Simulator).changeTariff},
		{OpTerminateContract, "POST", "/" + either("Vertragsaufloesung", "Vertragsauflösung"), "vertragsaufloesung", (*Simulator).terminateContract},
		{OpSetPaymentBlock, "PUT", "/Buchung/*/Zahlsperre", "zahlsperre", (*Simulator).setPaymentBlock},
		{OpRemovePaymentBlock, "DELETE", "/Buchung/*/Zahlsperre", "", (*Simulator).removePaymentBlock},
	}
	// The interface gives no master data, and does not say whether it exists.
	for _, path := range []string{"/Person/*", "/Person/*/Televerbindung/*", "/Rechnungseinheit/*/Notiz", "/Rechnungseinheit/*/Massnahme", recipient} {
		all = append(all, route{OpOther, "GET", path, "", func(*Simulator, *request) response { return noContent }})
	}
	return all
}

// match returns the route and the path's ids with 200, or else 404 or 405.
func (s *Simulator) match(method, path string) (route, []string, int) {
	status := http.StatusNotFound
	segments := strings.Split(path, "/")
	for _, route := range s.routes {
		if ids, ok := idsOf(strings.Split(Path+route.path, "/"), segments); ok {
			if route.method == method {
				return route, ids, http.StatusOK
			}
			status = http.StatusMethodNotAllowed
		}
	}
	return route{op: OpOther}, nil, status
}

func idsOf(pattern, segments []string) (ids []string, ok bool) {
	if len(pattern) != len(segments) {
		return nil, false
	}
	for i, want := range pattern {
		switch {
		case want == "*" && segments[i] != "":
			ids = append(ids, segments[i])
		case want != segments[i]:
			return nil, false
		}
	}
	return ids, true
}
