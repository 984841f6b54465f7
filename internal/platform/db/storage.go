package db

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// probeBytes is more than an ordinary transaction writes.
const probeBytes = 256 << 10

// storageState remembers that a write failed for want of storage, until a probe as large succeeds.
type storageState struct{ failing atomic.Bool }

func (db *DB) noteFailure(err error) {
	if IsStorageFailure(err) {
		db.storage.failing.Store(true)
	}
	if codeOf(err) == readOnly {
		db.pool.Reset() // A session stays read-only after the server has recovered, or has been replaced.
	}
}

// IsStorageFailure reports whether an error says that the disk is full, broken or read-only.
func IsStorageFailure(err error) bool {
	if failure, ok := errors.AsType[*sqlite.Error](err); ok {
		code := failure.Code() & 0xff
		return code == sqlite3.SQLITE_FULL || code == sqlite3.SQLITE_IOERR || code == sqlite3.SQLITE_READONLY
	}
	// The classes of insufficient resources and of the system's errors.
	code := codeOf(err)
	return code == readOnly || strings.HasPrefix(code, "53") || strings.HasPrefix(code, "58")
}

// CheckWritable commits a write that leaves nothing behind.
func (db *DB) CheckWritable(ctx context.Context) error {
	size := 1
	if db.storage.failing.Load() {
		size = probeBytes
	}
	err := db.UpdateUnlocked(ctx, func(tx *Tx) error { return writeAndRemove(tx, size) })
	if err == nil && size == probeBytes {
		db.storage.failing.Store(false)
	}
	if err != nil || db.Shared() {
		return err
	}
	return db.CheckRoom(ctx)
}

// CheckRoom fails if the database could not grow. It commits nothing.
func (db *DB) CheckRoom(ctx context.Context) error {
	if db.Shared() {
		errFits := errors.New("it fits")
		err := db.UpdateUnlocked(ctx, func(tx *Tx) error {
			if err := writeAndRemove(tx, probeBytes); err != nil {
				return err
			}
			return errFits
		})
		if errors.Is(err, errFits) {
			return nil
		}
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(db.file), filepath.Base(db.file)+".room-*")
	if err == nil {
		_, err = file.Write(randomBytes(probeBytes))
		err = errors.Join(err, file.Close(), os.Remove(file.Name()))
	}
	if err != nil {
		return fmt.Errorf("write beside the database: %w", err)
	}
	return nil
}

func writeAndRemove(tx *Tx, size int) error {
	name := "probe " + rand.Text()
	if err := SetMetadata(tx, name, hex.EncodeToString(randomBytes(size/2))); err != nil {
		return err
	}
	_, err := tx.ExecCount(`DELETE FROM facts WHERE name = ?`, name)
	return err
}

// randomBytes cannot be compressed.
func randomBytes(size int) []byte {
	bytes := make([]byte, size)
	_, _ = rand.Read(bytes) // It never fails.
	return bytes
}
