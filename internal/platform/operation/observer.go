package operation

import "github.com/stadttor/stadttor/internal/platform/event"

// Observer is called in the transaction that records an operation or changes its status. It runs for
// every write, so it must skip those that it does not care about without a query.
type Observer func(*event.Tx, *Operation) error

// Observe registers an observer. Call it before Run.
func (e *Engine) Observe(o Observer) { e.observers = append(e.observers, o) }

func (e *Engine) notifyObservers(tx *event.Tx, ops ...*Operation) error {
	for _, op := range ops {
		for _, observe := range e.observers {
			if err := observe(tx, op); err != nil {
				return err
			}
		}
	}
	return nil
}
