package datakey_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/datakey"
)

const iban = "DE89370400440532013000"

func ring(t *testing.T, keys ...string) datakey.Ring {
	t.Helper()
	r, err := datakey.Parse(strings.Join(keys, ",\r\n "))
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestAValueOpensOnlyWithItsKeyAndInItsPlace(t *testing.T) {
	t.Parallel()
	old, next := datakey.Generate(), datakey.Generate()
	stored, err := ring(t, old).Encrypt([]byte(iban), "row 1")
	if err != nil || bytes.Contains(stored, []byte(iban[4:12])) {
		t.Fatalf("stored %s, %v", stored, err)
	}
	if plain, err := ring(t, next, strings.ToUpper(old)).Decrypt(stored, "row 1"); string(plain) != iban {
		t.Errorf("during a rotation it reads %q, %v", plain, err)
	}
	if plain, err := ring(t, old).Decrypt(stored, "row 2"); err == nil {
		t.Errorf("in another row it reads %q", plain)
	}
	for _, keys := range []datakey.Ring{nil, ring(t, next)} {
		if _, err := keys.Decrypt(stored, "row 1"); !errors.Is(err, datakey.ErrUnknownKey) {
			t.Errorf("with the keys %v: %v", keys.IDs(), err)
		}
	}
}

func TestALookUpFindsWhatAnyKeyOrNoneHasStored(t *testing.T) {
	t.Parallel()
	old, next := datakey.Generate(), datakey.Generate()
	sought := ring(t, next, old).Hashes(iban)
	for _, keys := range []datakey.Ring{nil, ring(t, old), ring(t, next)} {
		if !slices.Contains(sought, keys.Hashes(iban)[0]) {
			t.Errorf("it misses what %v stored", keys.IDs())
		}
	}
	if sought[0] == sought[1] || strings.Contains(sought[0], iban) {
		t.Errorf("the hashes are not keyed: %v", sought)
	}
}

func TestABadKeyIsNamedButNotRepeated(t *testing.T) {
	t.Parallel()
	_, err := datakey.Parse(datakey.Generate() + ",hunter2")
	if err == nil || !strings.Contains(err.Error(), "key 2") || strings.Contains(err.Error(), "hunter2") {
		t.Errorf("got %v", err)
	}
}
