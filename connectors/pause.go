package connectors

import (
	"sync"
	"time"
)

// pause blocks all calls after a denial. When it ends it admits one probe call, so that
// wrong credentials are tried once and not by every waiting caller.
type pause struct {
	length time.Duration

	mu      sync.Mutex
	until   time.Time // zero while the credentials are not in doubt
	probing bool
}

// admit reports whether a call may be sent, and whether it is the probe.
func (p *pause) admit() (admitted, probe bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.until.IsZero() {
		return true, false
	}
	if p.probing || time.Now().Before(p.until) {
		return false, false
	}
	p.probing = true
	return true, true
}

// record notes an admitted call's result. Only the probe can end a pause:
// any other call was sent before the denial.
func (p *pause) record(probe bool, failure *Error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case failure != nil && failure.Class == Denied:
		p.until = time.Now().Add(p.length)
	case probe && (failure == nil || failure.Class == Refused):
		p.until = time.Time{}
	}
	if probe {
		p.probing = false
	}
}

func (p *pause) active() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return !p.until.IsZero()
}
