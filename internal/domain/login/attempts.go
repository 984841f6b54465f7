package login

import (
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
)

const attemptWindow = 24 * time.Hour

// limit is how often a login, or anyone for a customer number, may try something in a
// day. Numbers are counted as they are typed, so that an unknown one behaves like a known one.
type limit struct {
	name string
	most int
}

var (
	guessesByLogin    = limit{"guesses by login", 10}
	guessesAtNumber   = limit{"guesses at number", 10}
	requestsByLogin   = limit{"requests by login", 5}
	requestsForNumber = limit{"requests for number", 3}
)

// take uses one attempt up, and reports false if none was left. One statement
// checks and counts, so that attempts made at once cannot pass the limit.
func (l limit) take(tx *db.Tx, whose string) (bool, error) {
	if err := tx.Exec(`DELETE FROM activation_attempts WHERE ends_at <= ?`, tx.Now); err != nil {
		return false, err
	}
	counted, err := tx.ExecCount(`INSERT INTO activation_attempts (id, used, ends_at) VALUES (?, 1, ?)
		ON CONFLICT (id) DO UPDATE SET used = activation_attempts.used + 1 WHERE activation_attempts.used < ?`,
		hash(l.name, whose), tx.Now.Add(attemptWindow), l.most)
	return counted > 0, err
}

// giveBack undoes take, for an attempt that was right.
func (l limit) giveBack(tx *db.Tx, whose string) error {
	return tx.Exec(`UPDATE activation_attempts SET used = used - 1 WHERE id = ? AND used > 0`, hash(l.name, whose))
}

func (l limit) reset(tx *db.Tx, whose string) error {
	return tx.Exec(`DELETE FROM activation_attempts WHERE id = ?`, hash(l.name, whose))
}
