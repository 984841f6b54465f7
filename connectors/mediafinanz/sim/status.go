package sim

import "cmp"

// Status is a claim's status. Only Code is required; it need not be a documented one.
type Status struct {
	Code int
	// Text replaces the code's own label.
	Text    string
	Details string

	ClosingReasonCode        int
	ClosingReasonExplanation string
	ClosingReasonNote        string
}

// The statuses that the simulator moves claims to by itself.
const (
	statusNew                = 10201
	statusInProgress         = 10202
	statusPaid               = 10209
	statusCancelled          = 10210
	statusPaidDirectly       = 10217
	statusObserved           = 10225
	statusPartlyPaidDirectly = 10245
)

type statusInfo struct {
	label   string
	options []string
}

// The manual does not say which status has which options; these are plausible.
var (
	onlyClose = []string{"close"}
	running   = []string{"addressIdentification", "close"}
	stalled   = []string{"longTermObservation", "factoring", "lawyer", "close"}
	givenUp   = []string{"longTermObservation", "factoring"}
)

func (s Status) info() statusInfo {
	switch s.Code {
	case 10201, 10214, 10246:
		return statusInfo{"neu übergeben", onlyClose}
	case 10203:
		return statusInfo{"erfolglos eingestellt", givenUp}
	case 10206, 10219:
		return statusInfo{"Zahlung vereinbart", onlyClose}
	case 10207:
		return statusInfo{"Zahlungsvereinb. nicht eingehalten", stalled}
	case 10208:
		return statusInfo{"nach Teilzahlung eingestellt", givenUp}
	case 10209:
		return statusInfo{"Zahlung vollständig erfolgt", nil}
	case 10210:
		return statusInfo{"storniert", nil}
	case 10211:
		return statusInfo{"beim Rechtsanwalt", onlyClose}
	case 10212:
		return statusInfo{"von mediaFinanz storniert", nil}
	case 10217:
		return statusInfo{"Direktzahlung an Sie erfolgt", nil}
	case 10222:
		return statusInfo{"gerichtliches Mahnverfahren erfolglos eingestellt", givenUp}
	case 10223:
		return statusInfo{"Ihre Entscheidung erwartet", stalled}
	case 10225, 10234:
		return statusInfo{"Langzeitüberwachung", onlyClose}
	case 10226:
		return statusInfo{"zum Verkauf angeboten", onlyClose}
	case 10235:
		return statusInfo{"Inkasso erfolglos eingestellt", givenUp}
	case 10239:
		return statusInfo{"Langzeitüberwachung erfolglos", nil}
	case 10240:
		return statusInfo{"Forderungsverkauf erfolglos", nil}
	case 10241:
		return statusInfo{"Vergleich geschlossen", onlyClose}
	case 10244:
		return statusInfo{"gerichtliches Mahnverfahren", onlyClose}
	case 10245:
		return statusInfo{"unvollständige Direktzahlung an Sie erfolgt", running}
	}
	return statusInfo{"in Bearbeitung", running}
}

func (s Status) text() string { return cmp.Or(s.Text, s.info().label) }
