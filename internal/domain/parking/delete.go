package parking

import (
	"context"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
)

// DeleteContract deletes a contract and its consumers in entervo. The gateway keeps it, ended and without a number.
func (s *Service) DeleteContract(ctx context.Context, caller auth.Caller, in ContractRef, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "deleteParkingContract", in, key), admins, atContract(in.ContractID), fixed(s.deleteContract, none{}))
}

// DeleteConsumer deletes a consumer in entervo.
func (s *Service) DeleteConsumer(ctx context.Context, caller auth.Caller, in ConsumerRef, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "deleteParkingConsumer", in, key), admins, atConsumer(in.ConsumerID), fixed(s.deleteConsumer, none{}))
}

// contractDeletion is never repeated, since the number may by then be another contract's.
func (s *Service) contractDeletion() recipe[none, none] {
	return recipe[none, none]{
		name: "deleteContract",
		send: func(ctx context.Context, at entervo.ConsumerKey, _ *write[none, none]) (operation.Verdict, error) {
			_, err := unlessGone(none{}, s.client.DeleteContract(ctx, at.ContractID))
			return operation.Done, err
		},
		lookUp: func(ctx context.Context, at entervo.ConsumerKey, _ *write[none, none]) (operation.Verdict, error) {
			left, err := unlessGone(s.client.GetContract(ctx, at.ContractID))
			return verdictOf(left == nil, err)
		},
		apply: func(tx *event.Tx, c *Contract, _ *write[none, none]) error {
			if c == nil {
				return nil
			}
			return bury(tx, c.Record)
		},
	}
}

func (s *Service) consumerDeletion() recipe[none, none] {
	return recipe[none, none]{
		name: "deleteConsumer",
		send: func(ctx context.Context, at entervo.ConsumerKey, _ *write[none, none]) (operation.Verdict, error) {
			return operation.Done, s.client.DeleteConsumer(ctx, at)
		},
		lookUp: func(ctx context.Context, at entervo.ConsumerKey, _ *write[none, none]) (operation.Verdict, error) {
			left, err := unlessGone(s.client.GetConsumer(ctx, at))
			return verdictOf(left == nil, err)
		},
		apply: func(tx *event.Tx, c *Contract, w *write[none, none]) error {
			if c != nil {
				contract.Changed(tx, c.Record)
			}
			return forgetOrigins(tx, w.In.To.subject())
		},
	}
}

// bury ends a contract that entervo has deleted, and frees its number.
func bury(tx *event.Tx, record *contract.Record) error {
	record.Number, record.LastSeen.Status = nil, contract.Ended
	return contract.Save(tx, record)
}

// isGone reports whether entervo has deleted a contract, or never created it. One
// that has merely run out is stored with its last day, not as ended.
func isGone(record *contract.Record) bool {
	return record.LastSeen.Status == contract.Ended || record.LastSeen.Status == contract.Rejected
}
