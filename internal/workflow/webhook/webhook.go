// Package webhook posts each event to the operator's receivers, signed by the
// Standard Webhooks specification. Each receiver has a queue of its own.
package webhook

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/platform/cursor"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// payload holds ids and kinds only. A receiver reads the rest with its own token.
type payload struct {
	Type      string    `json:"type"`
	Timestamp time.Time `json:"timestamp"`
	Data      data      `json:"data"`
}

type data struct {
	Kind      event.Kind `json:"kind"`
	SubjectID value.ID   `json:"subjectId"`
	PersonID  *value.ID  `json:"personId"`
	StaffOnly bool       `json:"staffOnly"`
}

// typeOf turns DEBIT_SESSION_UPDATED into debit_session.updated.
func typeOf(kind event.Kind) string {
	name := strings.ToLower(string(kind))
	if last := strings.LastIndex(name, "_"); last >= 0 {
		return name[:last] + "." + name[last+1:]
	}
	return name
}

// delivery is one message that one receiver has not yet accepted.
type delivery struct {
	id, receiver, messageID, payload string
	createdAt, dueAt                 time.Time
}

var deliveries = db.NewTable("webhook_deliveries", func(d *delivery) []db.Column {
	return []db.Column{
		db.Col("id", &d.id),
		db.Col("receiver", &d.receiver).Fixed(),
		db.Col("message_id", &d.messageID).Fixed(),
		db.Col("payload", &d.payload).Fixed(),
		db.Col("created_at", &d.createdAt).Fixed(),
		db.Col("due_at", &d.dueAt),
	}
})

// Service queues and posts the messages.
type Service struct {
	cursor    *cursor.Cursor
	receivers []*receiver
}

// Open returns the service. Nothing that happened before its first start is posted.
func Open(ctx context.Context, log *event.Log, urls []string, signer Signer) (*Service, error) {
	place, err := cursor.Open(ctx, log, "webhooks")
	if err != nil {
		return nil, err
	}
	s := &Service{cursor: place}
	keys := []string{""}
	for _, address := range urls {
		r := newReceiver(log.DB(), address, signer)
		s.receivers, keys = append(s.receivers, r), append(keys, r.key)
	}
	// Messages for a receiver that is no longer configured are kept for three days, in case that was a mistake.
	configured := db.In("receiver", keys)
	return s, log.DB().UpdateUnlocked(ctx, func(tx *db.Tx) error {
		return deliveries.Delete(tx, db.And(db.Where("NOT ("+configured.SQL()+")", configured.Args()...), db.Where("created_at < ?", tx.Now.Add(-giveUpAfter))))
	})
}

// Watchers returns the work that fills the queues, and one for each receiver.
func (s *Service) Watchers() []event.Watcher {
	every := 2 * time.Second
	if len(s.receivers) == 0 {
		every = time.Minute // The cursor only has to advance, so that old events can be pruned.
	}
	watchers := []event.Watcher{{Name: "webhooks.log", Every: every, Pass: s.followLog}}
	for _, r := range s.receivers {
		watchers = append(watchers, event.Watcher{Name: r.watcher(), Every: minDelay, Pass: r.postDue})
	}
	return watchers
}

// Close releases the connections to the receivers.
func (s *Service) Close() error {
	for _, r := range s.receivers {
		r.client.CloseIdleConnections()
	}
	return nil
}

func (s *Service) followLog(ctx context.Context, lease *event.Lease) error {
	return s.cursor.Drain(ctx, lease, func(batch cursor.Batch) error {
		if len(s.receivers) == 0 {
			return nil
		}
		return lease.UpdateUnlocked(ctx, func(tx *event.Tx) (err error) {
			for i := 0; i < len(s.receivers) && err == nil; i++ {
				err = enqueue(tx, s.receivers[i], batch)
			}
			return err
		})
	})
}

func enqueue(tx *event.Tx, r *receiver, batch cursor.Batch) error {
	queue := make([]*delivery, len(batch.Events))
	for i, e := range batch.Events {
		body, err := json.Marshal(payload{typeOf(e.Kind), e.At, data{e.Kind, e.SubjectID, value.OrNil(e.PersonID), e.StaffOnly}})
		if err != nil {
			return err
		}
		// A restored backup gives its own events the ids that they had before.
		id := fmt.Sprintf("msg_%s_%012d", batch.Epoch, e.Position)
		queue[i] = &delivery{id: r.key + " " + id, receiver: r.key, messageID: id, payload: string(body), createdAt: tx.Now, dueAt: tx.Now}
	}
	return cmp.Or(deliveries.PutAll(tx.Tx, queue), tx.Trigger(r.watcher()))
}
