package credit

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/pbkdf2"
	"crypto/sha256"
	"encoding/base64"
	"sync"

	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/platform/db"
)

const keyRounds = 600_000

// vault encrypts passwords with a key derived from the password in the settings. A copy of the
// database alone reveals none, and a changed setting overrides what is stored.
type vault struct{ key func() ([]byte, error) }

func newVault(config creditreform.Config) vault {
	return vault{sync.OnceValues(func() ([]byte, error) {
		return pbkdf2.Key(sha256.New, config.IndividualPassword, []byte("stadttor creditreform "+config.UserAccount), keyRounds, 2*sha256.Size)
	})}
}

func (v vault) cipher() (cipher.AEAD, error) {
	key, err := v.key()
	if err != nil {
		return nil, err
	}
	block, err := aes.NewCipher(key[:sha256.Size])
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}

// seal encrypts a password. It also returns a fingerprint, which is equal for equal passwords and useless without the key.
func (v vault) seal(password string) (sealed string, fingerprint []byte, err error) {
	box, err := v.cipher()
	if err != nil {
		return "", nil, err
	}
	key, _ := v.key() // The cipher was made from it.
	mac := hmac.New(sha256.New, key[sha256.Size:])
	mac.Write([]byte(password))
	return base64.StdEncoding.EncodeToString(box.Seal(nil, nil, []byte(password), nil)), mac.Sum(nil), nil
}

// open returns a stored password, or "" if there is none or it was sealed under other settings.
func (v vault) open(r db.Reader, entry string) (string, error) {
	stored, err := db.Metadata(r, entry)
	if stored == "" {
		return "", err
	}
	sealed, err := base64.StdEncoding.DecodeString(stored)
	if err != nil {
		return "", err
	}
	box, err := v.cipher()
	if err != nil {
		return "", err
	}
	password, _ := box.Open(nil, nil, sealed, nil) // Nil under another key.
	return string(password), nil
}
