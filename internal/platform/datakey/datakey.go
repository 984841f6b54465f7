// Package datakey encrypts single values for the database, with Tink.
//
// A stored value is "enc:", the key's id, a colon and the ciphertext in base64. So
// it fits text and binary columns alike, and SQL can tell which key it needs.
package datakey

import (
	"bytes"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/tink-crypto/tink-go/v2/aead"
	"github.com/tink-crypto/tink-go/v2/aead/xaesgcm"
	"github.com/tink-crypto/tink-go/v2/insecuresecretdataaccess"
	"github.com/tink-crypto/tink-go/v2/keyset"
	"github.com/tink-crypto/tink-go/v2/secretdata"
	"github.com/tink-crypto/tink-go/v2/tink"
)

// MaxKeys is how many keys a ring can hold.
const MaxKeys = 3

const (
	keyBytes = 32
	idBytes  = 6
	// saltBytes makes X-AES-GCM's nonces long enough to draw at random for any number of values.
	saltBytes = 12
	marker    = "enc:"
)

// ErrUnknownKey says that a value was encrypted with a key that the ring lacks.
var ErrUnknownKey = errors.New("the value was encrypted with a key that this process does not have")

// Generate returns a new key, as Parse reads it.
func Generate() string {
	secret := make([]byte, keyBytes)
	rand.Read(secret)
	return hex.EncodeToString(secret)
}

// Ring is the operator's keys. The first encrypts, and all decrypt. An empty ring
// leaves values as they are.
type Ring []key

type key struct {
	id      string
	cipher  tink.AEAD
	hashKey []byte
}

// Parse reads keys that are separated by commas or white space.
func Parse(text string) (ring Ring, err error) {
	for i, word := range strings.FieldsFunc(text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) }) {
		secret, err := hex.DecodeString(word)
		if err != nil || len(secret) != keyBytes {
			return nil, fmt.Errorf("key %d is not %d hexadecimal digits; `stadttor data-key` makes one", i+1, 2*keyBytes)
		}
		k, err := newKey(secret)
		if err != nil {
			return nil, err
		}
		ring = append(ring, k)
	}
	if len(ring) > MaxKeys {
		return nil, fmt.Errorf("give at most %d keys", MaxKeys)
	}
	return ring, nil
}

func newKey(secret []byte) (key, error) {
	derived, err := hkdf.Key(sha256.New, secret, nil, "stadttor data key", 2*keyBytes+idBytes)
	if err != nil {
		return key{}, err
	}
	cipher, err := newCipher(derived[:keyBytes])
	return key{id: hex.EncodeToString(derived[2*keyBytes:]), cipher: cipher, hashKey: derived[keyBytes : 2*keyBytes]}, err
}

func newCipher(secret []byte) (tink.AEAD, error) {
	parameters, err := xaesgcm.NewParameters(xaesgcm.VariantNoPrefix, saltBytes)
	if err != nil {
		return nil, err
	}
	k, err := xaesgcm.NewKey(secretdata.NewBytesFromData(secret, insecuresecretdataaccess.Token{}), 0, parameters)
	if err != nil {
		return nil, err
	}
	keys := keyset.NewManager()
	id, err := keys.AddKey(k)
	if err == nil {
		err = keys.SetPrimary(id)
	}
	if err != nil {
		return nil, err
	}
	handle, err := keys.Handle()
	if err != nil {
		return nil, err
	}
	return aead.New(handle)
}

// IDs names the keys, the one that encrypts first. An id gives nothing of its key away.
func (r Ring) IDs() []string {
	ids := make([]string, len(r))
	for i, k := range r {
		ids[i] = k.id
	}
	return ids
}

// Prefix starts every value that was encrypted with a key.
func Prefix(id string) string { return marker + id + ":" }

// Encrypt binds a value to its place, so that it cannot be moved to another row.
func (r Ring) Encrypt(plain []byte, place string) ([]byte, error) {
	if len(r) == 0 {
		return plain, nil
	}
	ciphertext, err := r[0].cipher.Encrypt(plain, []byte(place))
	return base64.RawStdEncoding.AppendEncode([]byte(Prefix(r[0].id)), ciphertext), err
}

// Decrypt undoes Encrypt. A value that was stored without a key is returned as it is.
func (r Ring) Decrypt(stored []byte, place string) ([]byte, error) {
	rest, encrypted := bytes.CutPrefix(stored, []byte(marker))
	if !encrypted {
		return stored, nil
	}
	id, encoded, _ := bytes.Cut(rest, []byte(":"))
	i := slices.IndexFunc(r, func(k key) bool { return k.id == string(id) })
	if i < 0 {
		return nil, ErrUnknownKey
	}
	ciphertext, err := base64.RawStdEncoding.AppendDecode(nil, encoded)
	if err != nil {
		return nil, fmt.Errorf("decrypt %s: %w", place, err)
	}
	plain, err := r[i].cipher.Decrypt(ciphertext, []byte(place))
	if err != nil {
		return nil, fmt.Errorf("%s was changed or moved after it was encrypted: %w", place, err)
	}
	return plain, nil
}

// Hashes returns what a look-up column can hold for a text: its hash under each
// key, and last the text itself, as it is stored without one. The first is what to store.
func (r Ring) Hashes(text string) []string {
	hashes := make([]string, 0, len(r)+1)
	for _, k := range r {
		mac := hmac.New(sha256.New, k.hashKey)
		mac.Write([]byte(text))
		hashes = append(hashes, Prefix(k.id)+base64.RawStdEncoding.EncodeToString(mac.Sum(nil)))
	}
	return append(hashes, text)
}
