package parking

import (
	"context"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// DeleteContract deletes a contract and its consumers in entervo. The gateway keeps it, ended and without a number.
func (s *Service) DeleteContract(ctx context.Context, caller auth.Caller, in ContractRef, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "deleteParkingContract", in, key), admins, atContract(in.ContractID), fixedStep(s.deleteContract, struct{}{}))
}

// DeleteConsumer deletes a consumer in entervo.
func (s *Service) DeleteConsumer(ctx context.Context, caller auth.Caller, in ConsumerRef, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "deleteParkingConsumer", in, key), admins, atConsumer(in.ConsumerID), fixedStep(s.deleteConsumer, struct{}{}))
}

// contractDeletion declares the write that deletes a contract. It is never repeated, since
// entervo may have reused the number.
func (s *Service) contractDeletion() *operation.Kind[targetedInput[struct{}], struct{}] {
	return &operation.Kind[targetedInput[struct{}], struct{}]{
		Name:   "entervo.deleteContract",
		Vendor: value.Entervo,
		Send: sendTo(s, func(ctx context.Context, at entervo.ConsumerKey, _ *emptyWrite) (operation.Verdict, error) {
			_, err := ignoreNotFound(struct{}{}, s.client.DeleteContract(ctx, at.ContractID))
			return operation.Done, err
		}),
		LookUp: lookUpAt(s, func(ctx context.Context, at entervo.ConsumerKey, _ *emptyWrite) (operation.Verdict, error) {
			left, err := ignoreNotFound(s.client.GetContract(ctx, at.ContractID))
			return verdictOf(left == nil, err)
		}),
		Apply: applyTo(func(tx *event.Tx, c *Contract, _ *emptyWrite) error {
			return markDeleted(tx, c.Record)
		}),
	}
}

func (s *Service) consumerDeletion() *operation.Kind[targetedInput[struct{}], struct{}] {
	return &operation.Kind[targetedInput[struct{}], struct{}]{
		Name:   "entervo.deleteConsumer",
		Vendor: value.Entervo,
		Send: sendTo(s, func(ctx context.Context, at entervo.ConsumerKey, _ *emptyWrite) (operation.Verdict, error) {
			return operation.Done, s.client.DeleteConsumer(ctx, at)
		}),
		LookUp: lookUpAt(s, func(ctx context.Context, at entervo.ConsumerKey, _ *emptyWrite) (operation.Verdict, error) {
			left, err := ignoreNotFound(s.client.GetConsumer(ctx, at))
			return verdictOf(left == nil, err)
		}),
		Apply: applyTo(func(tx *event.Tx, c *Contract, w *emptyWrite) error {
			contract.Changed(tx, c.Record)
			return forgetOrigins(tx, w.In.Target.subject())
		}),
	}
}

// markDeleted ends a contract that entervo has deleted, and frees its number.
func markDeleted(tx *event.Tx, record *contract.Record) error {
	record.Number, record.LastSeen.Status = nil, contract.Ended
	return contract.Save(tx, record)
}

// isGone reports whether entervo has deleted a contract, or never created it. A contract
// that has only expired is stored with its last day, not as Ended.
func isGone(record *contract.Record) bool {
	return record.LastSeen.Status == contract.Ended || record.LastSeen.Status == contract.Rejected
}
