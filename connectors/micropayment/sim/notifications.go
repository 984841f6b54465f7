package sim

import (
	"slices"
	"sync"
	"time"

	"github.com/stadttor/stadttor/connectors/simkit"
)

// The actions of the notifications.
const (
	NotifySessionStatus     = "sessionStatus"
	NotifyTransactionCreate = "transactionCreate"
)

// maxDeliveries bounds the record, so that a long-running sandbox does not grow.
const maxDeliveries = 4096

// Notification is a call to the operator.
type Notification struct {
	Action    string
	TestMode  bool
	SessionID string
	// Status and FreeParams go with NotifySessionStatus.
	Status     string
	FreeParams map[string]string
	// Transaction goes with NotifyTransactionCreate.
	Transaction Transaction

	latin1 bool
}

// Delivery is a notification that was sent. The vendor never tries again.
type Delivery struct {
	Notification
	// Err is nil where the receiver replied with HTTP 200 and error=0.
	Err error
}

// NotificationFault is something that goes wrong with a notification. The zero
// value is no fault.
type NotificationFault struct {
	// Action is the kind to hit; "" hits both.
	Action string
	// Times is how many notifications to hit: 0 means one, and simkit.Always all.
	Times int

	// Lose sends nothing.
	Lose bool
	// Repeat is how many more copies to send.
	Repeat int
	// Delay holds it back by the simulator's clock, so that later ones overtake it.
	Delay time.Duration
}

type notifier struct {
	mu          sync.Mutex
	url         string
	faults      []NotificationFault
	faultSource func(Notification) NotificationFault
	deliveries  []Delivery
}

// SetNotificationURL says where notifications go. With "", there are none.
func (s *Simulator) SetNotificationURL(url string) {
	s.notifier.mu.Lock()
	defer s.notifier.mu.Unlock()
	s.notifier.url = url
}

// InjectNotificationFault queues a fault. A notification gets the oldest fault that matches it.
func (s *Simulator) InjectNotificationFault(fault NotificationFault) {
	s.notifier.mu.Lock()
	defer s.notifier.mu.Unlock()
	s.notifier.faults = append(s.notifier.faults, fault)
}

// DrawNotificationFaults calls draw to choose the fault of each notification that
// matches no injected one. Calls to draw do not overlap.
func (s *Simulator) DrawNotificationFaults(draw func(Notification) NotificationFault) {
	s.notifier.mu.Lock()
	defer s.notifier.mu.Unlock()
	s.notifier.faultSource = draw
}

// ClearFaults ends all injected and drawn faults, of calls and of notifications.
func (s *Simulator) ClearFaults() {
	s.Control.ClearFaults()
	s.notifier.mu.Lock()
	defer s.notifier.mu.Unlock()
	s.notifier.faults, s.notifier.faultSource = nil, nil
}

// Deliveries returns the latest notifications that were sent, in the order in which they ended.
func (s *Simulator) Deliveries() []Delivery {
	s.notifier.mu.Lock()
	defer s.notifier.mu.Unlock()
	return slices.Clone(s.notifier.deliveries)
}

// notify must be called without the simulator's lock.
func (s *Simulator) notify(notification Notification) {
	url, fault := s.notifier.plan(notification)
	if url == "" || fault.Lose {
		return
	}
	send := func() {
		for range 1 + fault.Repeat {
			s.notifier.record(Delivery{notification, s.deliver(url, notification)})
		}
	}
	if fault.Delay > 0 {
		s.After(fault.Delay, send)
		return
	}
	send()
}

func (n *notifier) plan(notification Notification) (string, NotificationFault) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.url == "" {
		return "", NotificationFault{}
	}
	i := slices.IndexFunc(n.faults, func(f NotificationFault) bool { return f.Action == "" || f.Action == notification.Action })
	if i < 0 {
		if n.faultSource != nil {
			return n.url, n.faultSource(notification)
		}
		return n.url, NotificationFault{}
	}
	fault := n.faults[i]
	switch {
	case fault.Times > 1:
		n.faults[i].Times--
	case fault.Times != simkit.Always:
		n.faults = slices.Delete(n.faults, i, i+1)
	}
	return n.url, fault
}

func (n *notifier) record(delivery Delivery) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.deliveries = append(n.deliveries[max(0, len(n.deliveries)-maxDeliveries+1):], delivery)
}
