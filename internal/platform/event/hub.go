package event

import (
	"sync"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// everything is the topic of those who listen to all persons.
const everything value.ID = "*"

// hub wakes the listeners that an event may concern. It sends them no data, so a
// slow one cannot block it: each reads the log at its own pace.
type hub struct {
	mu        sync.Mutex
	listeners map[value.ID]map[chan struct{}]bool
}

// Listen returns a channel that is signalled after events about an object or its
// owner. Several events may share one signal.
func (l *Log) Listen(topic value.ID) (changed <-chan struct{}, stop func()) {
	h := &l.hub
	wake := make(chan struct{}, 1)
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.listeners == nil {
		h.listeners = map[value.ID]map[chan struct{}]bool{}
	}
	if h.listeners[topic] == nil {
		h.listeners[topic] = map[chan struct{}]bool{}
	}
	h.listeners[topic][wake] = true
	return wake, func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		if delete(h.listeners[topic], wake); len(h.listeners[topic]) == 0 {
			delete(h.listeners, topic)
		}
	}
}

// Listeners returns how many are listening.
func (l *Log) Listeners() (count int) {
	l.hub.mu.Lock()
	defer l.hub.mu.Unlock()
	for _, listeners := range l.hub.listeners {
		count += len(listeners)
	}
	return count
}

func (h *hub) wake(events []Event) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, e := range events {
		for _, topic := range [...]value.ID{everything, e.PersonID, e.SubjectID} {
			for listener := range h.listeners[topic] {
				trySignal(listener)
			}
		}
	}
}
