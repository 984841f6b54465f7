package parking

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Sale is a sale that waits to be invoiced, or an invoice's item.
type Sale struct {
	Row
	// ConsumerID is "" for a sale to the contract itself.
	ConsumerID    value.ID     `json:"consumerId,omitzero"`
	ArticleNumber string       `json:"articleNumber"`
	ArticleClass  int          `json:"articleClass"`
	ArticleName   *string      `json:"articleName"`
	Quantity      int64        `json:"quantity"`
	UnitPrice     *value.Money `json:"unitPrice"`
	Total         *value.Money `json:"total"`
	VAT           *value.Money `json:"vat"`
	VATType       *string      `json:"vatType"`
	SoldAt        *time.Time   `json:"soldAt"`
	ServedAt      *time.Time   `json:"servedAt"`
	Exported      bool         `json:"exported"`
	ExportedAt    *time.Time   `json:"exportedAt"`
}

type salesKey struct {
	Span
	exportedOnly bool
}

// Sales returns the cache reference to a contract's or consumer's sales that are not
// invoiced yet. Reading does not mark them as exported.
func (s *Service) Sales(exportedOnly bool) func(Span) cache.Ref[salesKey, []*Sale] {
	return func(span Span) cache.Ref[salesKey, []*Sale] { return s.sales.Ref(salesKey{span, exportedOnly}) }
}

func (s *Service) fetchSales(ctx context.Context, k salesKey) ([]*Sale, error) {
	sales, err := s.listSales(ctx, k.at(), entervo.SalesFilter{Period: k.period, OnlyExported: k.exportedOnly})
	return s.salesOf(k.id, sales), err
}

func (s *Service) listSales(ctx context.Context, at entervo.ConsumerKey, filter entervo.SalesFilter) ([]entervo.Sale, error) {
	if at.ID == 0 {
		return s.client.ListContractSales(ctx, at.ContractID, filter)
	}
	return s.client.ListConsumerSales(ctx, at, filter)
}

// saleKey hashes the fields of a sale that entervo does not fill in or change by itself.
func saleKey(sale entervo.Sale) string {
	return digest(fmt.Sprintln(cmp.Or(sale.ConsumerID, entervo.ContractItself), sale.ArticleID, sale.Quantity, value.OrZero(sale.Total).Cents, sale.SoldAt.Unix()))
}

func isExported(sale entervo.Sale) bool { return value.OrZero(sale.ExportMark) != 0 }

func (s *Service) salesOf(contractID value.ID, sales []entervo.Sale) []*Sale {
	seen := keyCounts{}
	return mapSlice(sales, func(sale entervo.Sale) *Sale {
		return &Sale{
			Row: seen.next(sale.SoldAt, saleKey(sale)), ConsumerID: consumerID(contractID, sale.ConsumerID),
			ArticleNumber: strconv.FormatInt(sale.ArticleID, 10), ArticleClass: sale.ArticleClass, ArticleName: value.OrNil(sale.ArticleName),
			Quantity: sale.Quantity, UnitPrice: s.money(sale.UnitPrice), Total: s.money(sale.Total),
			VAT: s.money(sale.VAT), VATType: value.OrNil(string(sale.VATType)),
			SoldAt: instantOf(sale.SoldAt), ServedAt: instantOf(sale.ServedAt), Exported: isExported(sale), ExportedAt: instantOf(sale.ExportedAt),
		}
	})
}
