package sim

import "fmt"

// feed holds entries until they are committed. Each read opens a transaction
// that replaces the one before it.
type feed struct {
	// started is false until the first read; what happens before is never delivered.
	started     bool
	pending     []value
	transaction string
	delivered   int
}

func (f *feed) push(entry value) {
	if f.started {
		f.pending = append(f.pending, entry)
	}
}

func (db *database) feeds() []*feed {
	return []*feed{&db.statusFeed, &db.accountingFeed, &db.messageFeed}
}

func (c call) read(f *feed) (value, *fault) {
	c.sim.transactions++
	f.started = true
	f.transaction = fmt.Sprintf("T%09d", c.sim.transactions)
	f.delivered = min(len(f.pending), c.sim.config.BatchSize)
	return record(text(f.transaction), record(f.pending[:f.delivered]...)), nil
}

func getClaimStatusChanges(c call) (value, *fault)     { return c.read(&c.db.statusFeed) }
func getClaimAccountingChanges(c call) (value, *fault) { return c.read(&c.db.accountingFeed) }
func getNewMessages(c call) (value, *fault)            { return c.read(&c.db.messageFeed) }

// commitTransaction answers false to an id that is unknown, replaced or already committed.
func commitTransaction(c call) (value, *fault) {
	id := c.text("transactionId")
	for _, f := range c.db.feeds() {
		if id == "" || f.transaction != id {
			continue
		}
		if f.delivered > 0 {
			c.sim.Record(c.op, id)
		}
		f.pending, f.transaction, f.delivered = f.pending[f.delivered:], "", 0
		return boolean(true), nil
	}
	return boolean(false), nil
}
