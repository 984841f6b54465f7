package webhook

import (
	"encoding/base64"
	"errors"
	"net/http"
	"strconv"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
)

// minSecretBytes is the minimum in the Standard Webhooks specification.
const minSecretBytes = 24

// Signer signs with each of its secrets, so that receivers can change over one by one.
type Signer []*standardwebhooks.Webhook

// NewSigner reads secrets of the form whsec_<base64>.
func NewSigner(secrets []string) (Signer, error) {
	signer := make(Signer, len(secrets))
	for i, secret := range secrets {
		key, err := base64.StdEncoding.DecodeString(strings.TrimPrefix(secret, "whsec_"))
		if err != nil || len(key) < minSecretBytes {
			return nil, errors.New("give whsec_ and at least 24 random bytes in base64, as from: echo whsec_$(openssl rand -base64 32)")
		}
		if signer[i], err = standardwebhooks.NewWebhookRaw(key); err != nil {
			return nil, err
		}
	}
	return signer, nil
}

func (s Signer) sign(header http.Header, d *delivery) (err error) {
	now := time.Now() // Receivers compare it with their own clock.
	signatures := make([]string, len(s))
	for i := 0; i < len(s) && err == nil; i++ {
		signatures[i], err = s[i].Sign(d.messageID, now, []byte(d.payload))
	}
	header.Set(standardwebhooks.HeaderWebhookID, d.messageID)
	header.Set(standardwebhooks.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	header.Set(standardwebhooks.HeaderWebhookSignature, strings.Join(signatures, " "))
	return err
}
