package webhook

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// concurrency is how many messages are on their way to one receiver.
	concurrency = 16
	timeout     = 15 * time.Second
	giveUpAfter = 3 * 24 * time.Hour

	minDelay, maxDelay = 5 * time.Second, time.Hour
)

// Dropped is the task that opens when a receiver's messages are dropped.
var Dropped = task.NewKind("WEBHOOKS_DROPPED", task.Done)

var msgDropped = value.NewMessage("webhook.dropped",
	"The webhook receiver at {0} did not take some messages in three days, and they were dropped. Have it mended, and have it read its data afresh.",
	"Der Webhook-Empfänger {0} hat Nachrichten drei Tage lang nicht angenommen; sie wurden verworfen. Bitte reparieren und seine Daten neu lesen lassen.")

type receiver struct {
	db     *db.DB
	client *http.Client
	signer Signer
	// The URL can hold a secret, so only its key is stored and only its host is shown.
	url, key, host string
}

func newReceiver(database *db.DB, address string, signer Signer) *receiver {
	sum := sha256.Sum256([]byte(address))
	parsed, _ := url.Parse(address) // The settings were checked.
	return &receiver{db: database, signer: signer, url: address, key: hex.EncodeToString(sum[:6]), host: parsed.Host, client: &http.Client{
		Timeout:   timeout,
		Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, MaxIdleConnsPerHost: concurrency, IdleConnTimeout: time.Minute},
		// Only the settings name an address to call.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

func (r *receiver) watcher() string { return "webhooks." + r.key }

// postDue posts messages until none is due, or a whole batch fails.
func (r *receiver) postDue(ctx context.Context, lease *event.Lease) error {
	for {
		due, err := deliveries.First(r.db.Read(ctx), concurrency, db.Where("receiver = ? AND due_at <= ?", r.key, r.db.Now()), db.Asc("due_at"))
		if len(due) == 0 {
			return err
		}
		failures := make([]error, len(due))
		var posting sync.WaitGroup
		for i, d := range due {
			posting.Go(func() { failures[i] = r.post(ctx, d) })
		}
		posting.Wait()
		if err := lease.UpdateUnlocked(ctx, func(tx *event.Tx) error { return r.record(tx, due, failures) }); err != nil {
			return err
		}
		if !slices.Contains(failures, nil) {
			return fmt.Errorf("post to %s: %w", r.host, failures[0])
		}
	}
}

func (r *receiver) post(ctx context.Context, d *delivery) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, r.url, strings.NewReader(d.payload))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	if err := r.signer.sign(request.Header, d); err != nil {
		return err
	}
	response, err := r.client.Do(request)
	if err != nil {
		return errors.Unwrap(err) // The outer error repeats the URL.
	}
	defer response.Body.Close()
	_, _ = io.CopyN(io.Discard, response.Body, 1<<16) // Reading it frees the connection.
	if response.StatusCode/100 != 2 {
		return fmt.Errorf("the answer was HTTP %d", response.StatusCode)
	}
	return nil
}

// record deletes the delivered messages, and delays each failed one by half of its age.
func (r *receiver) record(tx *event.Tx, tried []*delivery, failures []error) error {
	var delivered []string
	expired := false
	for i, d := range tried {
		if failures[i] == nil {
			delivered = append(delivered, d.id)
			continue
		}
		waited := tx.Now.Sub(d.createdAt)
		expired = expired || waited >= giveUpAfter
		d.dueAt = tx.Now.Add(min(max(waited/2, minDelay), maxDelay))
		if err := deliveries.Update(tx.Tx, d); err != nil {
			return err
		}
	}
	if err := deliveries.Delete(tx.Tx, db.In("id", delivered)); err != nil || !expired {
		return err
	}
	old := db.Where("receiver = ? AND created_at <= ?", r.key, tx.Now.Add(-giveUpAfter))
	if len(delivered) > 0 { // The receiver works, so those that were not tried keep their turn.
		old = db.And(old, db.Where("due_at > ?", tx.Now))
	}
	// One task a week is enough for a receiver that stays dead.
	year, week := tx.Now.ISOWeek()
	return cmp.Or(deliveries.Delete(tx.Tx, old),
		task.Open(tx, task.Task{Kind: Dropped, Cause: fmt.Sprint(r.key, " ", year, " ", week), Reasons: task.Because(msgDropped, r.host)}))
}
