package entervo

import (
	"context"
	"net/http"
	"time"
)

// Sale is a sales transaction or an invoice's item. It has no id. A booking needs
// ArticleID, Quantity, Total and SoldAt, and takes its ids from the call.
type Sale struct {
	ContractID int `wire:"contractid,in=1..99999"`
	// ConsumerID is 0 or ContractItself where the sale belongs to no consumer.
	ConsumerID   int       `wire:"consumerid,in=1..99999"`
	ArticleID    int64     `wire:"articleid,always,wide"`
	ArticleClass int       `wire:"articleclass,always"`
	ArticleName  string    `wire:"articlename"`
	Quantity     int64     `wire:"quantity,always,keep,wide"`
	UnitPrice    *Amount   `wire:"singleprice,keep,point"`
	Total        *Amount   `wire:"totalamount,keep,point"`
	ServedAt     time.Time `wire:"servicetime"`
	SoldAt       time.Time `wire:"selltime"`
	VATType      VATType   `wire:"vattype"`
	VAT          *Amount   `wire:"vatamount,keep,point"`
	Facility     *int      `wire:"pointofsale"`
	// ExportMark is 1 once the sale has been handed to another system, else 0.
	ExportMark *int      `wire:"extexpmark"`
	ExportedAt time.Time `wire:"extexptime"`
}

// SalesFilter narrows a list of sales.
type SalesFilter struct {
	Period
	// OnlyExported leaves out the sales that have not been taken yet.
	OnlyExported bool
}

// BookingOptions apply to sales booked for a consumer.
type BookingOptions struct {
	// ShadowContract books them to the consumer's own invoice addressee.
	ShadowContract bool
}

// ListContractSales lists a contract's sales that have not been invoiced
// (GET /contracts/{id}/sales, with exported=-1 or 1).
func (c *Client) ListContractSales(ctx context.Context, contractID int, filter SalesFilter) ([]Sale, error) {
	return c.listSales(ctx, newCall("ListContractSales", http.MethodGet, "/contracts/%d/sales", contractID), filter)
}

// ListConsumerSales lists a consumer's sales that have not been invoiced
// (GET /consumers/{cid},{id}/sales, with exported=-1 or 1).
func (c *Client) ListConsumerSales(ctx context.Context, key ConsumerKey, filter SalesFilter) ([]Sale, error) {
	return c.listSales(ctx, consumerCall("ListConsumerSales", http.MethodGet, key, "/sales"), filter)
}

// TakeNewContractSales returns the sales that no earlier call has taken, and so
// consumes them (GET /contracts/{id}/sales?exported=0). It is a write. If its
// answer is lost, the rows are among those listed with OnlyExported.
func (c *Client) TakeNewContractSales(ctx context.Context, contractID int, period Period) ([]Sale, error) {
	return c.takeSales(ctx, newCall("TakeNewContractSales", http.MethodGet, "/contracts/%d/sales", contractID), period)
}

// TakeNewConsumerSales is TakeNewContractSales for one consumer
// (GET /consumers/{cid},{id}/sales?exported=0). It is a write.
func (c *Client) TakeNewConsumerSales(ctx context.Context, key ConsumerKey, period Period) ([]Sale, error) {
	return c.takeSales(ctx, consumerCall("TakeNewConsumerSales", http.MethodGet, key, "/sales"), period)
}

// BookContractSales charges sales to a contract (POST /contracts/{id}/sales).
// With several sales, an error about one of them is Unknown, not Refused.
func (c *Client) BookContractSales(ctx context.Context, contractID int, sales []Sale) ([]Sale, error) {
	call := newCall("BookContractSales", http.MethodPost, "/contracts/%d/sales", contractID)
	return c.bookSales(ctx, call, ConsumerKey{ContractID: contractID}, sales)
}

// BookConsumerSales charges sales to a consumer (POST /consumers/{cid},{id}/sales).
// With several sales, an error about one of them is Unknown, not Refused.
func (c *Client) BookConsumerSales(ctx context.Context, key ConsumerKey, sales []Sale, options BookingOptions) ([]Sale, error) {
	call := consumerCall("BookConsumerSales", http.MethodPost, key, "/sales")
	if options.ShadowContract {
		call.query.Set("useShadowContract", "true")
	}
	return c.bookSales(ctx, call, key, sales)
}

// UpdateContractSales sets export marks (PUT /contracts/sales). Pass each sale as
// it was read, with only ExportMark changed.
func (c *Client) UpdateContractSales(ctx context.Context, sales []Sale) ([]Sale, error) {
	return c.updateSales(ctx, plainCall("UpdateContractSales", http.MethodPut, "/contracts/sales"), sales)
}

// UpdateConsumerSales sets export marks (PUT /consumers/sales). Pass each sale as
// it was read, with only ExportMark changed.
func (c *Client) UpdateConsumerSales(ctx context.Context, sales []Sale) ([]Sale, error) {
	return c.updateSales(ctx, plainCall("UpdateConsumerSales", http.MethodPut, "/consumers/sales"), sales)
}

func (c *Client) listSales(ctx context.Context, call *call, filter SalesFilter) ([]Sale, error) {
	call.setPeriod(filter.Period)
	call.query.Set("exported", "-1")
	if filter.OnlyExported {
		call.query.Set("exported", "1")
	}
	return c.sales(ctx, call)
}

func (c *Client) takeSales(ctx context.Context, call *call, period Period) ([]Sale, error) {
	call.write = true
	call.setPeriod(period)
	call.query.Set("exported", "0")
	return c.sales(ctx, call)
}

func (c *Client) bookSales(ctx context.Context, call *call, to ConsumerKey, sales []Sale) ([]Sale, error) {
	const problemWhole = "must be a whole number of cents"
	root := call.rowsDocument("salesTransactions", "sales", len(sales))
	for i, sale := range sales {
		e := call.rowEncoder("sales", i)
		e.require(sale.ContractID == 0 || sale.ContractID == to.ContractID, "ContractID", "is not the contract being charged")
		e.require(sale.ConsumerID == 0 || sale.ConsumerID == to.ID, "ConsumerID", "is not the consumer being charged")
		e.require(sale.ArticleID > 0, "ArticleID", "must be positive")
		e.require(sale.Quantity != 0, "Quantity", problemRequired)
		e.require(sale.Total != nil, "Total", problemRequired)
		e.require(isWhole(sale.Total), "Total", problemWhole)
		e.require(isWhole(sale.VAT), "VAT", problemWhole)
		e.require(sale.VATType == "" || isAllowed(string(sale.VATType), "A B C D E F Z"), "VATType", "must be A to F, or Z")
		e.require(!sale.SoldAt.IsZero(), "SoldAt", problemRequired)
		sale.ContractID, sale.ConsumerID = to.ContractID, to.ID
		encode(e, root.CreateElement("salesTransaction"), sale)
	}
	return c.sales(ctx, call)
}

func (c *Client) updateSales(ctx context.Context, call *call, sales []Sale) ([]Sale, error) {
	root := call.rowsDocument("salesTransactions", "sales", len(sales))
	for i, sale := range sales {
		e := call.rowEncoder("sales", i)
		e.require(sale.ContractID != 0, "ContractID", problemRequired)
		e.require(sale.ExportMark != nil, "ExportMark", problemRequired)
		encode(e, root.CreateElement("salesTransaction"), sale)
	}
	return c.sales(ctx, call)
}

func (c *Client) sales(ctx context.Context, call *call) ([]Sale, error) {
	return sendForList[Sale](ctx, c, call, "salesTransactions", "salesTransaction")
}
