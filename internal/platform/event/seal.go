package event

import (
	"context"
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"

	"github.com/stadttor/stadttor/internal/platform/db"
)

// sealer encrypts positions. The distance between two would show what a request caused
// for someone else, such as whether a customer number exists.
type sealer struct {
	block cipher.Block
	// plainUntil is the last position that an earlier release gave out unencrypted.
	plainUntil int64
}

func openSealer(ctx context.Context, database *db.DB) (s sealer, err error) {
	var key string
	read := func() error {
		return database.Read(ctx).Each(`SELECT cursor_key, plain_until FROM log_head`, nil, func(scan db.Scan) error { return scan(&key, &s.plainUntil) })
	}
	if err = read(); err == nil && key == "" {
		err = database.Update(ctx, func(tx *db.Tx) error {
			return tx.Exec(`UPDATE log_head SET cursor_key = ? WHERE cursor_key = ''`, rand.Text())
		})
		if err == nil {
			err = read()
		}
	}
	if err != nil {
		return s, err
	}
	sum := sha256.Sum256([]byte(key))
	s.block, err = aes.NewCipher(sum[:])
	return s, err
}

// seal encrypts one block: the position, and a salt that makes equal positions look different.
func (s sealer) seal(position int64, salt [8]byte) string {
	block := append(binary.BigEndian.AppendUint64(make([]byte, 0, aes.BlockSize), uint64(position)), salt[:]...) //nolint:gosec // A position is never negative.
	s.block.Encrypt(block, block)
	return hex.EncodeToString(block)
}

// unseal decrypts a position. It needs no signature: a forged text yields a position far outside the log.
func (s sealer) unseal(sealed string) (position int64, ok bool) {
	block, err := hex.DecodeString(sealed)
	if err != nil || len(block) != aes.BlockSize {
		return 0, false
	}
	s.block.Decrypt(block, block)
	position = int64(binary.BigEndian.Uint64(block)) //nolint:gosec // The sign is checked.
	return position, position >= 0
}
