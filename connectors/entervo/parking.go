package entervo

import (
	"cmp"
	"context"
	"net/http"
	"time"
)

// ParkTransaction is one event at a barrier, door or till. It has no id.
type ParkTransaction struct {
	Time        time.Time       `wire:"transactionTime"`
	Type        TransactionType `wire:"transactionType,in=1 2 11 12 21..24 42 43 46"`
	FacilityIn  int             `wire:"facilityin,always,in=0..32767"`
	FacilityOut int             `wire:"facilityout,always,in=0..32767"`
	Computer    int             `wire:"computer,always,in=1..32767"`
	// Device gives its kind by the hundreds: 1 entry, 2 exit, 3 passage, 4 door,
	// 5 validator, 6 pay station, 7 till, 8 till at an exit.
	Device int     `wire:"device,always,in=1..999"`
	Amount *Amount `wire:"amount,keep,point"`
	// ContractID and ConsumerID are those of the call where entervo leaves them out.
	ContractID int    `wire:"contractid,in=1..99999"`
	ConsumerID int    `wire:"consumerid,in=1..99999"`
	Plate      string `wire:"lpn,max=15"`
}

// Stay is an entry, an exit or both, to be booked. Each needs Time, Computer and
// Device; Type defaults to that of an unreserved space.
type Stay struct {
	Entry *ParkTransaction
	// Exit needs either an Amount or PriceByTariff.
	Exit *ParkTransaction
	// PriceByTariff lets entervo work out the exit's amount.
	PriceByTariff bool
}

// BookedStay is a stay as entervo booked it.
type BookedStay struct {
	Entry   *ParkTransaction `wire:"entryParkTransaction"`
	Exit    *ParkTransaction `wire:"exitParkTransaction"`
	Payment *ParkTransaction `wire:"paymentParkTransaction"`
}

// ListContractParkTransactions lists the park transactions of all a contract's
// consumers (GET /contracts/{id}/parktrans).
func (c *Client) ListContractParkTransactions(ctx context.Context, contractID int, period Period) ([]ParkTransaction, error) {
	call := newCall("ListContractParkTransactions", http.MethodGet, "/contracts/%d/parktrans", contractID)
	return c.parkTransactions(ctx, call, ConsumerKey{ContractID: contractID}, period)
}

// ListConsumerParkTransactions lists a consumer's park transactions
// (GET /consumers/{cid},{id}/parktrans).
func (c *Client) ListConsumerParkTransactions(ctx context.Context, key ConsumerKey, period Period) ([]ParkTransaction, error) {
	return c.parkTransactions(ctx, consumerCall("ListConsumerParkTransactions", http.MethodGet, key, "/parktrans"), key, period)
}

// BookStay books an entry and an exit for a consumer
// (POST /consumers/{cid},{id}/parktrans).
func (c *Client) BookStay(ctx context.Context, key ConsumerKey, stay Stay) (*BookedStay, error) {
	call := consumerCall("BookStay", http.MethodPost, key, "/parktrans")
	call.require(stay.Entry != nil || stay.Exit != nil, "Entry", "or Exit is required")
	call.require(stay.Exit != nil || !stay.PriceByTariff, "PriceByTariff", "needs an Exit")
	var document BookedStay
	if stay.Entry != nil {
		document.Entry = call.checkedTransaction("Entry.", *stay.Entry, key, EntryUnreserved)
	}
	if stay.Exit != nil {
		call.require(stay.PriceByTariff == (stay.Exit.Amount == nil), "Exit.Amount", "or PriceByTariff is required, but not both")
		document.Exit = call.checkedTransaction("Exit.", *stay.Exit, key, ExitUnreserved)
		if stay.PriceByTariff {
			document.Exit.Amount = new(Cents(-1))
		}
	}
	encode(encoder{call: call}, call.document("bookParkTransaction"), document)
	return sendForOne[BookedStay](ctx, c, call, nil, "bookParkTransaction")
}

// checkedTransaction validates the entry or exit of a stay, and fills in its defaults.
func (c *call) checkedTransaction(prefix string, t ParkTransaction, key ConsumerKey, defaultType TransactionType) *ParkTransaction {
	e := encoder{call: c, prefix: prefix}
	t.fill(key)
	t.Type, t.Amount = cmp.Or(t.Type, defaultType), cmp.Or(t.Amount, &Amount{})
	e.require(!t.Time.IsZero(), "Time", problemRequired)
	e.require(t.ContractID == key.ContractID && t.ConsumerID == key.ID, "ConsumerID", "is not the consumer being charged")
	e.require(isWhole(t.Amount) && !t.Amount.Cents.IsNegative(), "Amount", "must be a whole number of cents and not negative")
	return &t
}

func (t *ParkTransaction) fill(key ConsumerKey) {
	t.ContractID, t.ConsumerID = cmp.Or(t.ContractID, key.ContractID), cmp.Or(t.ConsumerID, key.ID)
}

func (c *Client) parkTransactions(ctx context.Context, call *call, key ConsumerKey, period Period) ([]ParkTransaction, error) {
	call.setPeriod(period)
	transactions, err := sendForList[ParkTransaction](ctx, c, call, "parkTransactions", "parkTransaction")
	for i := range transactions {
		transactions[i].fill(key)
	}
	return transactions, err
}
