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

// The values of errorHandlingMode. Mode 1 stops and keeps the records created so far.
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
	create     func(sent, template fields) (createdRecord, error)
}

// createdRecord is a record that a batch has created.
type createdRecord struct {
	short *etree.Element
	undo  func()
}

type batch struct {
	id       int
	kind     batchKind
	status   int
	created  []createdRecord
	refusals []refusal
}

// FailNextBatch makes the next batch to be started fail without a record.
func (s *Simulator) FailNextBatch() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.failBatch = true
}

func (s *Simulator) startContractBatch(r *request) (response, error) {
	return s.startBatch(r, batchKind{"1", "contracts", contractShape, contractTemplates, contractLedgerKey,
		func(sent, template fields) (createdRecord, error) {
			c, err := s.addContract(sent, template)
			if err != nil {
				return createdRecord{}, err
			}
			return createdRecord{s.shortContract(c), func() { s.removeContract(c) }}, nil
		}})
}

func (s *Simulator) startConsumerBatch(r *request) (response, error) {
	return s.startBatch(r, batchKind{"2", "consumers", consumerShape, consumerTemplates, consumerLedgerKey,
		func(sent, template fields) (createdRecord, error) {
			to, err := s.findContract(atoi(sent["consumer/contractid"]))
			if err != nil {
				return createdRecord{}, err
			}
			c, err := s.addConsumer(to, sent, template)
			if err != nil {
				return createdRecord{}, err
			}
			return createdRecord{s.shortConsumer(c), func() { s.removeConsumer(c) }}, nil
		}})
}

func (s *Simulator) startBatch(r *request, kind batchKind) (response, error) {
	records, err := kind.shape.readAll(r.body)
	if err != nil {
		return response{}, err
	}
	template, err := r.query.template(kind.templates)
	if err != nil {
		return response{}, err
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
	return response{http.StatusAccepted, b.element(), "/batchRequest/" + itoa(b.id)}, nil
}

func (b *batch) run(records []fields, template fields, mode string) {
	b.status = batchFinished
	for _, record := range records {
		result, err := b.kind.create(record, template)
		refused, isRefusal := errors.AsType[refusal](err)
		if !isRefusal {
			b.created = append(b.created, result)
			continue
		}
		b.status, b.refusals = batchFinishedWithErrors, append(b.refusals, refused)
		if mode != modeContinue {
			break
		}
	}
	if len(b.refusals) > 0 && mode == modeRollBack {
		for _, result := range b.created {
			result.undo()
		}
		b.status = batchFailed // It still lists the records that it had created.
	}
}

func (b *batch) element() *etree.Element {
	root := add(etree.NewElement("batch"), "id", itoa(b.id), "type", b.kind.code, "status", itoa(b.status))
	records := root.CreateElement(b.kind.list)
	for _, result := range b.created {
		records.AddChild(result.short.Copy())
	}
	refusals := root.CreateElement(b.kind.list + "Errors")
	for _, refused := range b.refusals {
		refusals.AddChild(refused.element())
	}
	return root
}

func (s *Simulator) getBatch(r *request) (response, error) {
	b, found := byID(s.batches, r.id)
	if !found {
		return response{}, noSuchBatch
	}
	return ok(b.element())
}
