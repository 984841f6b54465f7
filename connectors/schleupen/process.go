package schleupen

import (
	"cmp"
	"context"
	"net/http"
	"strings"
	"time"

	"github.com/stadttor/stadttor/connectors"
)

// ProcessState says whether a process has ended. States not listed here are passed on.
type ProcessState string

// The states of a process.
const (
	ProcessActive    ProcessState = "Aktiv"
	ProcessSucceeded ProcessState = "ErfolgreichBeendet"
	ProcessFailed    ProcessState = "FehlerhaftBeendet"
)

// Process is the status of a Geschäftsprozess, which involves other market
// partners and can run for weeks.
type Process struct {
	ID          string       `json:"id"`                   // Id
	State       ProcessState `json:"state,omitzero"`       // Vorgangsstatus, which may be absent
	Step        string       `json:"step,omitzero"`        // Status, free text
	Description string       `json:"description,omitzero"` // Beschreibung
	// Problem (Fehler) holds errors and warnings alike, so it does not mean
	// that the process has failed.
	Problem        string          `json:"problem,omitzero"`
	ChangedAt      time.Time       `json:"changedAt,omitzero"`      // Zeitpunkt, in UTC
	ContractNumber string          `json:"contractNumber,omitzero"` // Vertragsnummer, of a contract that it created
	MarketMessages []MarketMessage `json:"marketMessages,omitzero"` // Marktmeldungen
}

// MarketMessage (StatusMarktmeldung) is a message to another market partner.
type MarketMessage struct {
	ProcessNumber     string         `json:"processNumber,omitzero"`     // Prozessnummer
	TaskNumber        string         `json:"taskNumber,omitzero"`        // Vorgangsnummer
	Number            string         `json:"number,omitzero"`            // Meldungsnummer
	Reference         string         `json:"reference,omitzero"`         // Meldungsreferenz
	Category          string         `json:"category,omitzero"`          // Kategorie, a UTILMD code
	TransactionReason string         `json:"transactionReason,omitzero"` // Transaktionsgrund, a UTILMD code
	Status            string         `json:"status,omitzero"`            // Status
	Problem           string         `json:"problem,omitzero"`           // Fehlertext
	Answers           []MarketAnswer `json:"answers,omitzero"`           // Antworten
}

// MarketAnswer (AntwortMarktmeldung) is a market partner's answer to a message.
type MarketAnswer struct {
	At          time.Time `json:"at,omitzero"`          // Timestamp, in UTC
	Process     string    `json:"process,omitzero"`     // Prozess
	Code        string    `json:"code,omitzero"`        // AntwortKuerzel
	Description string    `json:"description,omitzero"` // AntwortBezeichnung
	Positive    *bool     `json:"positive,omitzero"`    // AntwortPositiv; nil if it says neither
}

// Outcome returns what the process's state means. Without one it is Pending,
// unless it names a contract, which it does only after success.
func (p Process) Outcome() Outcome {
	is := func(state ProcessState) bool {
		return strings.EqualFold(strings.TrimSpace(string(p.State)), string(state))
	}
	switch {
	case is("") && strings.TrimSpace(p.ContractNumber) != "":
		return Succeeded
	case is(""), is(ProcessActive):
		return Pending
	case is(ProcessSucceeded):
		return Succeeded
	case is(ProcessFailed):
		return Failed
	default:
		return Unrecognised
	}
}

// Process returns a process's status (GET Geschaeftsprozessstatus/{id}). No
// error, not even ErrNoStatus, says anything about the write that the id belongs to.
func (c *Client) Process(ctx context.Context, id string) (Process, error) {
	b := new(builder)
	var process Process
	err := c.send(ctx, call{op: "Process", method: http.MethodGet, path: "/Geschaeftsprozessstatus/" + b.segment("Id", id), builder: b},
		func(response *connectors.Response) (err error) {
			process, err = readProcess(response.Body)
			return err
		})
	return process, err
}

func readProcess(body []byte) (Process, error) {
	var answer struct {
		ID             scalar        `json:"Id"`
		State          scalar        `json:"Vorgangsstatus"`
		StateWithOneS  scalar        `json:"Vorgangstatus"` // The manual has both spellings.
		Step           scalar        `json:"Status"`
		Description    scalar        `json:"Beschreibung"`
		Problem        scalar        `json:"Fehler"`
		ChangedAt      scalar        `json:"Zeitpunkt"`
		ContractNumber scalar        `json:"Vertragsnummer"`
		Messages       []wireMessage `json:"Marktmeldungen"`
	}
	if decode(body, &answer) != nil || answer.ID == "" {
		return Process{}, errUnreadable
	}
	process := Process{
		ID: string(answer.ID), State: ProcessState(cmp.Or(answer.State, answer.StateWithOneS)),
		Step: string(answer.Step), Description: string(answer.Description), Problem: plainText(answer.Problem),
		ChangedAt: answer.ChangedAt.parseTime(), ContractNumber: string(answer.ContractNumber),
	}
	for _, message := range answer.Messages {
		process.MarketMessages = append(process.MarketMessages, message.read())
	}
	return process, nil
}

type wireMessage struct {
	ProcessNumber     scalar       `json:"Prozessnummer"`
	TaskNumber        scalar       `json:"Vorgangsnummer"`
	Number            scalar       `json:"Meldungsnummer"`
	Reference         scalar       `json:"Meldungsreferenz"`
	Category          scalar       `json:"Kategorie"`
	TransactionReason scalar       `json:"Transaktionsgrund"`
	Status            scalar       `json:"Status"`
	Problem           scalar       `json:"Fehlertext"`
	Answers           []wireAnswer `json:"Antworten"`
}

func (w wireMessage) read() MarketMessage {
	message := MarketMessage{
		ProcessNumber: string(w.ProcessNumber), TaskNumber: string(w.TaskNumber), Number: string(w.Number),
		Reference: string(w.Reference), Category: string(w.Category), TransactionReason: string(w.TransactionReason),
		Status: string(w.Status), Problem: plainText(w.Problem),
	}
	for _, answer := range w.Answers {
		message.Answers = append(message.Answers, answer.read())
	}
	return message
}

type wireAnswer struct {
	At          scalar `json:"Timestamp"`
	Process     scalar `json:"Prozess"`
	Code        scalar `json:"AntwortKuerzel"`
	Description scalar `json:"AntwortBezeichnung"`
	Positive    scalar `json:"AntwortPositiv"`
}

func (w wireAnswer) read() MarketAnswer {
	answer := MarketAnswer{At: w.At.parseTime(), Process: string(w.Process), Code: string(w.Code), Description: string(w.Description)}
	switch strings.ToUpper(string(w.Positive)) {
	case "J", "TRUE":
		answer.Positive = new(true)
	case "N", "FALSE":
		answer.Positive = new(false)
	}
	return answer
}
