//go:build unix

package db_test

import (
	"errors"
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func open(t *testing.T) *db.DB {
	t.Helper()
	database, err := db.Open(t.Context(), servers.Database(t), time.Now)
	if err == nil {
		t.Cleanup(func() { _ = database.Close() })
		_, err = database.Migrate(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	return database
}

func TestTransactionsThatShareACommitFailAlone(t *testing.T) {
	t.Parallel()
	database, errRefused := open(t), errors.New("refused")
	var writers sync.WaitGroup
	for i := range 300 {
		writers.Go(func() {
			name := fmt.Sprint("fact ", i)
			err := database.Update(t.Context(), func(tx *db.Tx) error {
				switch err := db.SetMetadata(tx, name, "stored"); {
				case err != nil || i%3 == 0:
					return err
				case i%3 == 1:
					return errRefused
				default: // On PostgreSQL, this aborts all up to the last savepoint.
					return tx.Exec(`INSERT INTO facts (name, value) VALUES (?, 'twice')`, name)
				}
			})
			// Another connection must see it as soon as Update has returned.
			stored, readErr := db.Metadata(database.Read(t.Context()), name)
			if want := i%3 == 0; (err == nil) != want || (stored == "stored") != want || errors.Is(err, errRefused) != (i%3 == 1) || readErr != nil {
				t.Errorf("%s: got %v, and then %q, %v", name, err, stored, readErr)
			}
		})
	}
	writers.Wait()
}

func TestAPanicStoresNothingAndHoldsNobodyUp(t *testing.T) {
	t.Parallel()
	database := open(t)
	func() {
		defer func() { _ = recover() }()
		_ = database.Update(t.Context(), func(tx *db.Tx) error { panic(db.SetMetadata(tx, "half", "done")) })
	}()
	err := database.Update(t.Context(), func(tx *db.Tx) error {
		stored, err := db.Metadata(tx, "half")
		if stored != "" {
			t.Errorf("found %q", stored)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestMoreStatementsThanAConnectionKeeps(t *testing.T) {
	t.Parallel()
	reader := open(t).Read(t.Context())
	for i := range 1000 {
		if got, err := db.Value[int](reader, fmt.Sprintf(`SELECT CAST(? AS BIGINT) + %d`, i%300), i); got != i+i%300 || err != nil {
			t.Fatalf("statement %d gave %d, %v", i, got, err)
		}
	}
	if _, err := db.Value[int](reader, `SELECT FROM nowhere`); err == nil {
		t.Fatal("a faulty statement ran")
	}
}
