package sim

import (
	"cmp"
	"errors"
	"net/http"
	"strings"

	"github.com/beevik/etree"
)

const (
	batchWaiting = iota
	batchRunning
	batchFinished
	batchFinishedWithErrors
	batchFailed
)

// The values of errorHandlingMode; 1 stops and keeps what was made.
const (
	modeRollBack = "0"
	modeContinue = "2"
)

// batchKind is what differs between a batch of contracts and one of consumers.
type batchKind struct {
	code, list string
	shape      shape
	templates  []template
	ledgerKey  func(fields) string
	create     func(sent, template fields) (made, error)
}

// made is a record that a batch has created.
type made struct {
	short *etree.Element
	undo  func()
}

type batch struct {
	id       int
	kind     batchKind
	status   int
	made     []made
	refusals []refusal
}

// FailNextBatch makes the next batch to be started fail without a record.
func (s *Simulator) FailNextBatch() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.failBatch = true
}

func (s *Simulator) startContractBatch(r *request) (answer, error) {
	return s.startBatch(r, batchKind{"1", "contracts", contractShape, contractTemplates, contractLedgerKey,
		func(sent, template fields) (made, error) {
			c, err := s.addContract(sent, template)
			if err != nil {
				return made{}, err
			}
			return made{s.shortContract(c), func() { s.removeContract(c) }}, nil
		}})
}

func (s *Simulator) startConsumerBatch(r *request) (answer, error) {
	return s.startBatch(r, batchKind{"2", "consumers", consumerShape, consumerTemplates, consumerLedgerKey,
		func(sent, template fields) (made, error) {
			to, err := s.findContract(atoi(sent["consumer/contractid"]))
			if err != nil {
				return made{}, err
			}
			c, err := s.addConsumer(to, sent, template)
			if err != nil {
				return made{}, err
			}
			return made{s.shortConsumer(c), func() { s.removeConsumer(c) }}, nil
		}})
}

func (s *Simulator) startBatch(r *request, kind batchKind) (answer, error) {
	records, err := kind.shape.readAll(r.body)
	if err != nil {
		return answer{}, err
	}
	template, err := r.query.template(kind.templates)
	if err != nil {
		return answer{}, err
	}
	keys := make([]string, len(records))
	for i, record := range records {
		keys[i] = kind.ledgerKey(record)
	}
	s.Record(r.op, strings.Join(keys, ";"))

	b := &batch{id: len(s.batches) + 1, kind: kind, status: batchWaiting}
	s.batches = append(s.batches, b)
	fails := s.failBatch
	s.failBatch = false
	s.later(s.config.BatchDuration/2, func() { b.status = batchRunning })
	s.later(s.config.BatchDuration, func() {
		if fails {
			b.status, b.refusals = batchFailed, []refusal{internalError}
			return
		}
		b.run(records, template, cmp.Or(r.query["errorHandlingMode"], modeRollBack))
	})
	return answer{http.StatusAccepted, b.element(), "/batchRequest/" + itoa(b.id)}, nil
}

func (b *batch) run(records []fields, template fields, mode string) {
	b.status = batchFinished
	for _, record := range records {
		made, err := b.kind.create(record, template)
		refused, isRefusal := errors.AsType[refusal](err)
		if !isRefusal {
			b.made = append(b.made, made)
			continue
		}
		b.status, b.refusals = batchFinishedWithErrors, append(b.refusals, refused)
		if mode != modeContinue {
			break
		}
	}
	if len(b.refusals) > 0 && mode == modeRollBack {
		for _, made := range b.made {
			made.undo()
		}
		b.status = batchFailed // It still lists what it had made.
	}
}

func (b *batch) element() *etree.Element {
	root := add(etree.NewElement("batch"), "id", itoa(b.id), "type", b.kind.code, "status", itoa(b.status))
	records := root.CreateElement(b.kind.list)
	for _, made := range b.made {
		records.AddChild(made.short.Copy())
	}
	refusals := root.CreateElement(b.kind.list + "Errors")
	for _, refused := range b.refusals {
		refusals.AddChild(refused.element())
	}
	return root
}

func (s *Simulator) getBatch(r *request) (answer, error) {
	b, found := numbered(s.batches, r.id)
	if !found {
		return answer{}, noSuchBatch
	}
	return ok(b.element())
}
