package webhook

import (
	"encoding/base64"
	"net/http"
	"strings"
	"testing"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
)

func secretOf(letter string, length int) string {
	return "whsec_" + base64.StdEncoding.EncodeToString([]byte(strings.Repeat(letter, length)))
}

func TestDuringARotationEitherSecretVerifies(t *testing.T) {
	t.Parallel()
	signer, err := NewSigner([]string{secretOf("a", 24), secretOf("b", 32)})
	if err != nil {
		t.Fatal(err)
	}
	header, d := http.Header{}, &delivery{messageID: "msg_1", payload: `{"type":"notice.created"}`}
	if err := signer.sign(header, d); err != nil {
		t.Fatal(err)
	}
	for secret, want := range map[string]bool{secretOf("a", 24): true, secretOf("b", 32): true, secretOf("c", 32): false} {
		receiver, err := standardwebhooks.NewWebhook(secret)
		if err != nil {
			t.Fatal(err)
		}
		if err := receiver.Verify([]byte(d.payload), header); (err == nil) != want {
			t.Errorf("%s: got %v", secret, err)
		}
	}
}

func TestAWeakSecretIsRefused(t *testing.T) {
	t.Parallel()
	for _, secret := range []string{"", "whsec_not base64", secretOf("a", 23)} {
		if _, err := NewSigner([]string{secret}); err == nil {
			t.Errorf("%q is accepted", secret)
		}
	}
}
