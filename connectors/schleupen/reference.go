package schleupen

import (
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// State says what is left to do after the vendor has accepted a write.
type State string

// The states.
const (
	// Done means the work is finished.
	Done State = "done"
	// FollowTask means the work goes on as a Vorgang: ask Client.Task.
	FollowTask State = "task"
	// FollowProcess means the work goes on as a Geschäftsprozess: ask Client.Process.
	FollowProcess State = "process"
	// Accepted means the vendor will do the work later and names no status to
	// follow. The write must not be sent again.
	Accepted State = "accepted"
)

// Reference is the vendor's answer to a write that it accepted.
type Reference struct {
	State State `json:"state"`
	// StatusID names the task or process to follow.
	StatusID string `json:"statusId,omitzero"`
	// PIN is the person that the answer names, if it names one.
	PIN int64 `json:"pin,omitzero"`
	// ContactID is the contact that the answer names, if it names one.
	ContactID string `json:"contactId,omitzero"`
}

var (
	done     = Reference{State: Done}
	accepted = Reference{State: Accepted}
)

// referenceOf parses the last two segments of the Location header, which are a
// kind and an id. The URL itself is never requested.
func referenceOf(header string, fallback Reference) Reference {
	location, err := url.Parse(header)
	if err != nil {
		return fallback
	}
	segments := strings.Split(strings.TrimRight(location.Path, "/"), "/")
	slices.Reverse(segments)
	if len(segments) < 2 || !isSegment(segments[0]) {
		return fallback
	}
	id := segments[0]
	switch strings.ToLower(strings.ReplaceAll(segments[1], "\xe4", "ä")) { // A header may be Latin-1.
	case "vorgangsstatus", "vorgangstatus":
		return Reference{State: FollowTask, StatusID: id}
	case "geschaeftsprozessstatus", "geschäftsprozessstatus":
		return Reference{State: FollowProcess, StatusID: id}
	case "televerbindung":
		return Reference{State: Done, ContactID: id}
	case "person":
		if pin, err := strconv.ParseInt(id, 10, 64); err == nil && pin > 0 {
			return Reference{State: Done, PIN: pin}
		}
	}
	return fallback
}
