package login

import (
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
)

const attemptWindow = 24 * time.Hour

// limit is the number of attempts a day for one login or one customer number. Numbers are
// counted as typed, so that an unknown one behaves like a known one.
type limit struct {
	name string
	max  int
}

var (
	guessesByLogin    = limit{"guesses by login", 10}
	guessesAtNumber   = limit{"guesses at number", 10}
	requestsByLogin   = limit{"requests by login", 5}
	requestsForNumber = limit{"requests for number", 3}
)

// take counts an attempt, and reports false if none was left. One statement checks and
// counts, so that concurrent attempts cannot exceed the limit.
func (l limit) take(tx *db.Tx, key string) (bool, error) {
	if err := tx.Exec(`DELETE FROM activation_attempts WHERE ends_at <= ?`, tx.Now); err != nil {
		return false, err
	}
	counted, err := tx.ExecCount(`INSERT INTO activation_attempts (id, used, ends_at) VALUES (?, 1, ?)
		ON CONFLICT (id) DO UPDATE SET used = activation_attempts.used + 1 WHERE activation_attempts.used < ?`,
		hash(l.name, key), tx.Now.Add(attemptWindow), l.max)
	return counted > 0, err
}

// refund undoes take after a successful attempt.
func (l limit) refund(tx *db.Tx, key string) error {
	return tx.Exec(`UPDATE activation_attempts SET used = used - 1 WHERE id = ? AND used > 0`, hash(l.name, key))
}

func (l limit) reset(tx *db.Tx, key string) error {
	return tx.Exec(`DELETE FROM activation_attempts WHERE id = ?`, hash(l.name, key))
}
