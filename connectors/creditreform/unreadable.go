package creditreform

import (
	"encoding/xml"
	"strings"
	"time"

	"github.com/stadttor/stadttor/connectors"
)

// withZone adds Berlin's offset to a time that has none, which xsd:dateTime allows.
func withZone(text string) string {
	if at, err := time.ParseInLocation("2006-01-02T15:04:05.999999999", text, connectors.Berlin()); err == nil {
		return at.Format(time.RFC3339Nano)
	}
	return text
}

// decodeItem decodes one item of a list. If some values are unreadable, it returns the others and the problem.
func decodeItem[T any](e *element) (item T, _ *connectors.Unreadable) {
	if decode(e, &item) == nil {
		return item, nil
	}
	var partial T
	var broken []string
	for _, child := range e.Children {
		alone := &element{XMLName: e.XMLName, Children: []*element{child}}
		if decode(alone, new(T)) != nil || decode(alone, &partial) != nil {
			broken = append(broken, child.name())
		}
	}
	return partial, &connectors.Unreadable{Raw: e.xml(), Problem: "its " + strings.Join(broken, " and ") + " cannot be read"}
}

func parseItem[T any](raw []byte) (item T, _ error) {
	e, err := parse(raw)
	if err != nil {
		return item, &connectors.Unreadable{Raw: raw, Problem: err.Error()}
	}
	item, unreadable := decodeItem[T](e)
	if unreadable != nil {
		return item, unreadable
	}
	return item, nil
}

// ParseMailboxItem reads a line of MailboxPage.Unreadable again. With an error, it returns the values that are readable.
func ParseMailboxItem(raw []byte) (MailboxItem, error) { return parseItem[MailboxItem](raw) }

// ParseMonitoredOrder is ParseMailboxItem for MonitoringPage.Unreadable.
func ParseMonitoredOrder(raw []byte) (MonitoredOrder, error) { return parseItem[MonitoredOrder](raw) }

func (e *element) xml() []byte {
	var written strings.Builder
	encoder := xml.NewEncoder(&written)
	for _, token := range e.appendTokens(nil) {
		_ = encoder.EncodeToken(token) // The tokens were well-formed when they were read.
	}
	_ = encoder.Flush()
	return []byte(written.String())
}
