package sim

import (
	"slices"
	"strings"
)

// onClaim runs a function on the claim that the call identifies.
func onClaim(run func(call, *claimFile) (value, *fault)) func(call) (value, *fault) {
	return func(c call) (value, *fault) {
		id := c.child("claimIdentifier")
		if id.has("invoice") == id.has("fileNumber") {
			return value{}, c.endpoint.invalidParameters()
		}
		f := c.db.byNumber[id.text("fileNumber")]
		if matches := c.db.byInvoice[id.text("invoice")]; len(matches) == 1 {
			f = matches[0]
		}
		if f == nil {
			return value{}, faultUnidentified
		}
		return run(c, f)
	}
}

// recordWrite enters a write to a claim in the ledger, and answers true.
func (c call) recordWrite(details ...string) (value, *fault) {
	id := c.child("claimIdentifier")
	c.sim.Record(c.op, strings.Join(slices.Insert(details, 0, id.text("invoice")+id.text("fileNumber")), "|"))
	return boolean(true), nil
}

func (f *claimFile) offers(option string) bool {
	return slices.Contains(f.Status.info().options, option)
}

func getClaimStatus(_ call, f *claimFile) (value, *fault) {
	return record(integer(f.Status.Code), text(f.Status.text()), optionalText(f.Status.Details)), nil
}

func getClaimHistory(_ call, f *claimFile) (value, *fault) {
	return list(f.History, func(entry HistoryEntry) value {
		return record(dateTime(entry.Time), text(entry.Subject), optionalText(entry.Details))
	}), nil
}

func getClaimOptions(_ call, f *claimFile) (value, *fault) {
	return list(f.Status.info().options, text), nil
}

func closeClaim(c call, f *claimFile) (value, *fault) {
	if !f.offers("close") {
		return value{}, faultUnavailable
	}
	c.db.setStatus(f, Status{Code: statusCancelled, ClosingReasonExplanation: "Vom Mandanten storniert"}, c.now)
	return c.recordWrite()
}

func enableLongTermObservation(c call, f *claimFile) (value, *fault) {
	if !f.offers("longTermObservation") {
		return value{}, faultUnavailable
	}
	c.db.setStatus(f, Status{Code: statusObserved}, c.now)
	return c.recordWrite()
}

func updateAnnotation(c call, f *claimFile) (value, *fault) {
	f.Annotation = c.text("annotation")
	return c.recordWrite(f.Annotation)
}

func sendMessage(c call, f *claimFile) (value, *fault) {
	if !filled(c.input, "message") {
		return value{}, c.endpoint.invalidParameters()
	}
	f.Messages = append(f.Messages, Message{Time: c.now, Text: c.text("message")})
	return c.recordWrite(c.text("message"))
}

func getMessageHistory(_ call, f *claimFile) (value, *fault) {
	return list(f.Messages, func(message Message) value {
		sender := "Mandant"
		if message.FromVendor {
			sender = "mediaFinanz"
		}
		return record(dateTime(message.Time), text("Nachricht zur Akte "+f.FileNumber), text(sender), text(message.Text))
	}), nil
}
