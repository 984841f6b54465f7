package sim

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/stadttor/stadttor/connectors/simkit"
)

func timestamp(at time.Time) string { return at.In(simkit.Berlin).Format(time.RFC3339) }

func (s *Simulator) today() string { return s.Now().In(simkit.Berlin).Format(time.DateOnly) }

var taskTexts = map[string]string{
	"IS": "Import läuft", "IW": "Wartet", "VW": "In Arbeit", "VI": "Erledigt",
	"VE": "Gescheitert", "VM": "Gescheitert, von Hand lösbar",
	"GE": "Gescheitert, Prozess nicht benachrichtigt", "GM": "Von Hand lösbar, Prozess nicht benachrichtigt",
}

func (s *Simulator) taskStatus(r *request) response {
	j := s.jobs[strings.ToLower(r.ids[0])]
	if j == nil || j.isProcess {
		return notFound("Der Vorgang '%s' wurde nicht gefunden.", r.ids[0])
	}
	status := struct {
		ID                string `json:"Id"`
		Status            string
		Statusbezeichnung string
		Fehler            string `json:",omitempty"`
	}{ID: strings.ToLower(r.ids[0]), Status: "VI"}
	switch {
	case j.ended.IsZero():
		status.Status = [...]string{"IS", "IW", "VW"}[j.third(s.Now())]
	case j.failure != nil:
		status.Status, status.Fehler = cmp.Or(j.failure.Code, "VE"), j.failure.Reason
	}
	status.Statusbezeichnung = taskTexts[status.Status]
	return document(http.StatusOK, "vorgangsstatus", status)
}

type processDocument struct {
	ID             int64 `json:"Id"`
	Status         string
	Beschreibung   string `json:",omitempty"`
	Fehler         string `json:",omitempty"`
	Vorgangsstatus string `json:",omitempty"`
	Zeitpunkt      string
	Vertragsnummer string            `json:",omitempty"`
	Marktmeldungen []messageDocument `json:",omitempty"`
}

type messageDocument struct {
	Prozessnummer, Vorgangsnummer, Meldungsnummer int64
	Meldungsreferenz                              string
	Kategorie, Transaktionsgrund, Status          string
	Fehlertext                                    string           `json:",omitempty"`
	Antworten                                     []answerDocument `json:",omitempty"`
}

type answerDocument struct {
	Timestamp, Prozess, AntwortKuerzel, AntwortBezeichnung, AntwortPositiv string
}

func (s *Simulator) processStatus(r *request) response {
	id, j := r.id(0), s.jobs[r.ids[0]]
	if r.refusal != nil {
		return *r.refusal
	}
	if j == nil || !j.isProcess {
		return notFound("Der Geschäftsprozess '%d' wurde nicht gefunden.", id)
	}
	return document(http.StatusOK, "geschaeftsprozessstatus", j.describe(id, s.Now()))
}

func (j *job) describe(id int64, now time.Time) processDocument {
	status := processDocument{ID: id, Zeitpunkt: timestamp(j.ended), Vertragsnummer: j.contractNumber}
	problems := j.warnings
	switch {
	case j.ended.IsZero() && j.third(now) == 0:
		// At first there is no Vorgangsstatus at all.
		return processDocument{ID: id, Status: "Angelegt", Zeitpunkt: timestamp(j.started)}
	case j.ended.IsZero():
		status.Status, status.Vorgangsstatus = "In Arbeit", "Aktiv"
		status.Zeitpunkt = timestamp(j.started.Add(j.due.Sub(j.started) / 3))
		if len(j.messages) > 0 {
			status.Beschreibung = "Die Antworten der Marktpartner stehen aus."
		}
	case j.failure != nil:
		status.Status, status.Vorgangsstatus = "Abgebrochen", "FehlerhaftBeendet"
		problems = append([]string{j.failure.Reason}, problems...)
	case j.contractNumber != "":
		// Vorgangsstatus is optional, and the number alone shows the success.
		status.Status = "Beendet"
	default:
		status.Status, status.Vorgangsstatus = "Beendet", "ErfolgreichBeendet"
	}
	status.Fehler = strings.Join(problems, "\n")
	for i, m := range j.messages {
		status.Marktmeldungen = append(status.Marktmeldungen, j.describeMessage(m, id, id*10+int64(i)))
	}
	return status
}

func (j *job) describeMessage(m message, process, number int64) messageDocument {
	described := messageDocument{
		Prozessnummer: process, Vorgangsnummer: process, Meldungsnummer: number, Meldungsreferenz: fmt.Sprintf("M%d", number),
		Kategorie: m.category, Transaktionsgrund: m.reason, Status: "versendet",
	}
	if j.ended.IsZero() {
		return described
	}
	reply := answerDocument{timestamp(j.ended), m.category + " " + m.title, "E15", "Zustimmung", "J"}
	if j.failure != nil {
		reply.AntwortKuerzel, reply.AntwortBezeichnung, reply.AntwortPositiv = "E14", "Ablehnung", "N"
		described.Fehlertext = j.failure.Reason
	}
	described.Status, described.Antworten = "beantwortet", []answerDocument{reply}
	return described
}
