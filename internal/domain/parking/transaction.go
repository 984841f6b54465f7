package parking

import (
	"context"
	"fmt"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Transaction is one event at a barrier, door or till.
type Transaction struct {
	Row
	At       *time.Time `json:"at"`
	TypeCode int        `json:"typeCode"`
	// ConsumerID is "" where entervo names no consumer.
	ConsumerID      value.ID     `json:"consumerId,omitzero"`
	EnteredFacility *int         `json:"enteredFacility"`
	LeftFacility    *int         `json:"leftFacility"`
	Computer        int          `json:"computer"`
	Device          int          `json:"device"`
	Amount          *value.Money `json:"amount"`
	LicencePlate    *string      `json:"licencePlate"`
}

// Type returns the name of the type code.
func (t *Transaction) Type() TransactionType {
	return transactionTypes.of(entervo.TransactionType(t.TypeCode))
}

// Transactions returns the cache reference to the transactions of a contract or of one consumer.
func (s *Service) Transactions(span Span) cache.Ref[Span, []*Transaction] {
	return s.transactions.Ref(span)
}

func (s *Service) fetchTransactions(ctx context.Context, span Span) (_ []*Transaction, err error) {
	var found []entervo.ParkTransaction
	if span.consumer == 0 {
		found, err = s.client.ListContractParkTransactions(ctx, span.number, span.period)
	} else {
		found, err = s.client.ListConsumerParkTransactions(ctx, span.at(), span.period)
	}
	return s.transactionsOf(span.id, found), err
}

func transactionKey(t entervo.ParkTransaction) string {
	return digest(fmt.Sprintln(t.ConsumerID, t.Time.Unix(), t.Type, t.Device))
}

func (s *Service) transactionsOf(contractID value.ID, transactions []entervo.ParkTransaction) []*Transaction {
	seen := keyCounts{}
	return mapSlice(transactions, func(t entervo.ParkTransaction) *Transaction {
		return &Transaction{
			Row: seen.next(t.Time, transactionKey(t)), At: instantOf(t.Time), TypeCode: int(t.Type), ConsumerID: consumerID(contractID, t.ConsumerID),
			EnteredFacility: value.OrNil(t.FacilityIn), LeftFacility: value.OrNil(t.FacilityOut), Computer: t.Computer, Device: t.Device,
			Amount: s.money(t.Amount), LicencePlate: value.OrNil(t.Plate),
		}
	})
}
