package config

import (
	"slices"
	"strings"
	"unicode"

	"github.com/stadttor/stadttor/internal/workflow/webhook"
)

// Webhook says where events are posted.
type Webhook struct {
	URL    string `env:"URL" doc:"The receivers of webhooks, separated by commas or spaces. Each gets every event."`
	Secret string `env:"SECRET" doc:"The key that signs them: whsec_ and 24 to 64 random bytes in base64. During a rotation give both, separated in the same way. Required with a receiver."`
}

func splitWords(list string) []string {
	words := strings.FieldsFunc(list, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
	return slices.Compact(slices.Sorted(slices.Values(words)))
}

// URLs returns each receiver once.
func (w Webhook) URLs() []string { return splitWords(w.URL) }

// Signer returns a signer that uses all the secrets.
func (w Webhook) Signer() (webhook.Signer, error) { return webhook.NewSigner(splitWords(w.Secret)) }

func (w Webhook) check(p problems) {
	p.expect(!slices.ContainsFunc(w.URLs(), func(address string) bool { return !isHTTP(address) }),
		"WEBHOOK_URL", "give addresses that start with https://, without a user name")
	signer, err := w.Signer()
	p.add("WEBHOOK_SECRET", err)
	p.expect(err != nil || len(signer) > 0 || len(w.URLs()) == 0, "WEBHOOK_SECRET", "set it to the key that signs webhooks, as from: echo whsec_$(openssl rand -base64 32)")
}
