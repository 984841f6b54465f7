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

// TakeSales fetches the sales that are not exported yet, which marks them as exported in entervo, and stores them.
func (s *Service) TakeSales(ctx context.Context, caller auth.Caller, in TakeSalesInput, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "takeParkingSales", in, key), agents, targetRef{in.ContractID, in.ConsumerID}, func(p planContext) (operation.Step, error) {
		period := value.OrZero(in.Period)
		period.check(p.At("period"))
		step := inSalesLane(stepOf(s.takeSales, p.to, period), p.to)
		step.StaffOnly = true
		return step, nil
	})
}

// takenSales counts the sales that were exported before, and holds those that the write took.
type takenSales struct {
	rowCounts
	Sales []*Sale `json:"sales,omitzero"`
}

func (s *Service) salesTaking() *operation.Kind[targetedInput[Period], takenSales] {
	exported := func(ctx context.Context, at entervo.ConsumerKey, period Period) ([]entervo.Sale, error) {
		return s.listSales(ctx, at, entervo.SalesFilter{Period: period.wire(), OnlyExported: true})
	}
	return &operation.Kind[targetedInput[Period], takenSales]{
		Name:   "entervo.takeSales",
		Vendor: value.Entervo,
		Prepare: prepareAt(s, func(ctx context.Context, at entervo.ConsumerKey, w *operation.Write[targetedInput[Period], takenSales]) error {
			sales, err := exported(ctx, at, w.In.Payload)
			keys := mapSlice(sales, saleKey)
			return w.Out.record(keys, keys, err)
		}),
		Send: sendTo(s, func(ctx context.Context, at entervo.ConsumerKey, w *operation.Write[targetedInput[Period], takenSales]) (_ operation.Verdict, err error) {
			var sales []entervo.Sale
			if at.ID == 0 {
				sales, err = s.client.TakeNewContractSales(ctx, at.ContractID, w.In.Payload.wire())
			} else {
				sales, err = s.client.TakeNewConsumerSales(ctx, at, w.In.Payload.wire())
			}
			w.Out.Sales = s.salesOf(w.In.Target.ContractID, sales)
			return operation.Done, err
		}),
		// After a lost answer, the write's rows are those that have been exported since Prepare.
		LookUp: lookUpAt(s, func(ctx context.Context, at entervo.ConsumerKey, w *operation.Write[targetedInput[Period], takenSales]) (operation.Verdict, error) {
			sales, err := exported(ctx, at, w.In.Payload)
			if err != nil || w.Out.Before == nil {
				return operation.NotFound, err
			}
			seen := keyCounts{}
			w.Out.Sales = s.salesOf(w.In.Target.ContractID, slices.DeleteFunc(sales, func(sale entervo.Sale) bool {
				key := saleKey(sale)
				seen[key]++
				return seen[key] <= w.Out.Before[key]
			}))
			return verdictOf(len(w.Out.Sales) > 0, nil)
		}),
		Apply: func(tx *event.Tx, w *operation.Write[targetedInput[Period], takenSales]) error {
			for _, sale := range w.Out.Sales {
				sale.Exported = true
			}
			return exports.Insert(tx.Tx, &Export{w.Op.ID, w.In.Target.ContractID, w.Op.PersonID, w.Out.Sales, tx.Now})
		},
	}
}
