package parking

import (
	"context"
	"slices"
	"strconv"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// MarkSalesInput sets or clears the export mark of sales.
type MarkSalesInput struct {
	ContractID, ConsumerID *value.ID
	SaleKeys               []string
	Exported               bool
}

type marking struct {
	Keys     []string `json:"keys"`
	Exported bool     `json:"exported"`
}

// MarkSales sets or clears export marks. TakeSales fetches an unmarked sale again.
func (s *Service) MarkSales(ctx context.Context, caller auth.Caller, in MarkSalesInput, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "setParkingSalesExported", in, key), agents, targetRef{in.ContractID, in.ConsumerID}, func(p planContext) (operation.Step, error) {
		p.checkCount("saleKeys", len(in.SaleKeys), 1, maxRows)
		step := inSalesLane(stepOf(s.markSales, p.to, marking{in.SaleKeys, in.Exported}), p.to)
		step.StaffOnly = true
		return step, nil
	})
}

// apply returns the named sales as they were read, with the new mark.
func (m marking) apply(sales []entervo.Sale) ([]entervo.Sale, error) {
	current := countOf(mapSlice(sales, saleKey))
	if i := slices.IndexFunc(m.Keys, func(key string) bool { return current[key] == 0 }); i >= 0 {
		return nil, value.Missing("saleKeys." + strconv.Itoa(i))
	}
	mark, named := 0, countOf(m.Keys)
	if m.Exported {
		mark = 1
	}
	sales = slices.DeleteFunc(sales, func(sale entervo.Sale) bool { return named[saleKey(sale)] == 0 })
	for i := range sales {
		sales[i].ExportMark = &mark
	}
	return sales, nil
}

func (s *Service) salesMarking() *operation.Kind[targetedInput[marking], struct{}] {
	return &operation.Kind[targetedInput[marking], struct{}]{
		Name:       "entervo.markSales",
		Vendor:     value.Entervo,
		Repeatable: true,
		Send: sendTo(s, func(ctx context.Context, at entervo.ConsumerKey, w *operation.Write[targetedInput[marking], struct{}]) (operation.Verdict, error) {
			sales, err := s.listSales(ctx, at, entervo.SalesFilter{})
			if err != nil {
				return operation.Undecided, err
			}
			if sales, err = w.In.Payload.apply(sales); err != nil {
				return operation.Undecided, err
			}
			update := s.client.UpdateConsumerSales
			if at.ID == 0 {
				update = s.client.UpdateContractSales
			}
			_, err = update(ctx, sales)
			return operation.Done, err
		}),
	}
}
