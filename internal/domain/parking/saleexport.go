package parking

import (
	"context"
	"slices"
	"time"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// TakeSalesInput asks for the sales that nobody has taken yet.
type TakeSalesInput struct {
	ContractID, ConsumerID *value.ID
	Period                 *Period
}

// Export is the sales that one operation took from entervo.
type Export struct {
	OperationID value.ID
	ContractID  value.ID
	personID    value.ID
	Sales       []*Sale
	CreatedAt   time.Time
}

var exports = db.NewTable("parking_exports", func(e *Export) []db.Column {
	return []db.Column{
		db.Col("operation_id", &e.OperationID),
		db.Col("contract_id", &e.ContractID),
		db.Col("person_id", &e.personID),
		db.JSON("sales", &e.Sales),
		db.Col("created_at", &e.CreatedAt),
	}
})

// ExportsByOperations returns what each of the operations took. Only staff see any.
func (s *Service) ExportsByOperations(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Export, error) {
	return db.ByKeys(s.db.Read(ctx), exports, ids, caller.StaffOnly())
}

// Exports returns one contract's exports, or for "" all, oldest first. Only staff see any.
func (s *Service) Exports(ctx context.Context, caller auth.Caller, contractID value.ID, page value.Page) (*value.Connection[*Export], error) {
	return exports.Page(ctx, s.db, db.And(caller.StaffOnly(), db.Maybe("contract_id = ?", value.OrNil(contractID))), db.Asc("created_at"), page)
}

// TakeSales consumes the sales that are new since the last time, and stores them.
func (s *Service) TakeSales(ctx context.Context, caller auth.Caller, in TakeSalesInput, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "takeParkingSales", in, key), agents, place{in.ContractID, in.ConsumerID}, func(p planning) (operation.Step, error) {
		period := value.OrZero(in.Period)
		period.check(p.At("period"))
		step := inSalesLane(stepOf(s.takeSales, p.to, period), p.to)
		step.StaffOnly = true
		return step, nil
	})
}

// taken counts the sales that were exported before, and holds those that the write took.
type taken struct {
	tally
	Sales []*Sale `json:"sales,omitzero"`
}

func (s *Service) salesTaking() recipe[Period, taken] {
	exported := func(ctx context.Context, at entervo.ConsumerKey, period Period) ([]entervo.Sale, error) {
		return s.listSales(ctx, at, entervo.SalesFilter{Period: period.wire(), OnlyExported: true})
	}
	return recipe[Period, taken]{
		name: "takeSales",
		prepare: func(ctx context.Context, at entervo.ConsumerKey, w *write[Period, taken]) error {
			sales, err := exported(ctx, at, w.In.What)
			keys := convert(sales, saleKey)
			return w.Out.note(keys, keys, err)
		},
		send: func(ctx context.Context, at entervo.ConsumerKey, w *write[Period, taken]) (_ operation.Verdict, err error) {
			var sales []entervo.Sale
			if at.ID == 0 {
				sales, err = s.client.TakeNewContractSales(ctx, at.ContractID, w.In.What.wire())
			} else {
				sales, err = s.client.TakeNewConsumerSales(ctx, at, w.In.What.wire())
			}
			w.Out.Sales = s.salesOf(w.In.To.ContractID, sales)
			return operation.Done, err
		},
		// The rows of a lost answer are those that have been exported since.
		lookUp: func(ctx context.Context, at entervo.ConsumerKey, w *write[Period, taken]) (operation.Verdict, error) {
			sales, err := exported(ctx, at, w.In.What)
			if err != nil || w.Out.Before == nil {
				return operation.NotFound, err
			}
			seen := rows{}
			w.Out.Sales = s.salesOf(w.In.To.ContractID, slices.DeleteFunc(sales, func(sale entervo.Sale) bool {
				key := saleKey(sale)
				seen[key]++
				return seen[key] <= w.Out.Before[key]
			}))
			return verdictOf(len(w.Out.Sales) > 0, nil)
		},
		apply: func(tx *event.Tx, _ *Contract, w *write[Period, taken]) error {
			for _, sale := range w.Out.Sales {
				sale.Exported = true
			}
			return exports.Insert(tx.Tx, &Export{w.Op.ID, w.In.To.ContractID, w.Op.PersonID, w.Out.Sales, tx.Now})
		},
	}
}
