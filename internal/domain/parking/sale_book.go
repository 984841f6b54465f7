package parking

import (
	"cmp"
	"context"
	"math"
	"strconv"
	"time"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// minSaleCents is the lowest amount of a sale. A negative amount is a credit.
const minSaleCents = -999_999_999

var (
	msgNeedsConsumer = value.NewMessage("parking.needsConsumer", "This applies only to a consumer.", "Das gilt nur für einen Teilnehmer.")
	msgZeroQuantity  = value.NewMessage("parking.zeroQuantity", "The quantity must not be 0.", "Die Menge darf nicht 0 sein.")
	msgFutureTime    = value.NewMessage("parking.futureTime", "The time must not be in the future.", "Der Zeitpunkt darf nicht in der Zukunft liegen.")
	msgTimeTooOld    = value.NewMessage("parking.ancientTime", "The time must be in the year 2000 or later.", "Der Zeitpunkt muss im Jahr 2000 oder später liegen.")
)

// VATType is one of entervo's tax rates.
type VATType string

// BookSalesInput charges sales to a contract or to one of its consumers.
type BookSalesInput struct {
	ContractID, ConsumerID *value.ID
	Sales                  []SaleInput
	ToOwnAddressee         bool
}

// SaleInput is one sale to charge.
type SaleInput struct {
	ArticleNumber    string
	ArticleClass     int
	ArticleName      *string
	Quantity         int
	Total            value.MoneyInput
	UnitPrice, VAT   *value.MoneyInput
	VATType          *VATType
	SoldAt, ServedAt *time.Time
	FacilityNumber   *int
}

type booking struct {
	Sales          []bookedSale `json:"sales"`
	ToOwnAddressee bool         `json:"toOwnAddressee,omitzero"`
}

type bookedSale struct {
	Article        int64     `json:"article"`
	ArticleClass   int       `json:"articleClass"`
	ArticleName    string    `json:"articleName,omitzero"`
	Quantity       int64     `json:"quantity"`
	TotalCents     int64     `json:"totalCents"`
	UnitPriceCents *int64    `json:"unitPriceCents,omitzero"`
	VATCents       *int64    `json:"vatCents,omitzero"`
	VATType        VATType   `json:"vatType,omitzero"`
	SoldAt         time.Time `json:"soldAt"`
	ServedAt       time.Time `json:"servedAt,omitzero"`
	Facility       *int      `json:"facility,omitzero"`
}

// BookSales charges sales, which go on the next invoice.
func (s *Service) BookSales(ctx context.Context, caller auth.Caller, in BookSalesInput, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "bookParkingSales", in, key), agents, targetRef{in.ContractID, in.ConsumerID}, func(p planContext) (operation.Step, error) {
		p.checkCount("sales", len(in.Sales), 1, maxRows)
		p.That(!in.ToOwnAddressee || in.ConsumerID != nil, "toOwnAddressee", msgNeedsConsumer)
		booked := booking{ToOwnAddressee: in.ToOwnAddressee}
		for i, sale := range in.Sales {
			booked.Sales = append(booked.Sales, sale.checked(p.withCheck(p.Item("sales", i))))
		}
		return inSalesLane(stepOf(s.bookSales, p.to, booked), p.to), nil
	})
}

func (in SaleInput) checked(f inputForm) bookedSale {
	article, err := strconv.ParseInt(in.ArticleNumber, 10, 64)
	f.That(err == nil && article > 0, "articleNumber", msgRange, "1", strconv.FormatInt(math.MaxInt64, 10))
	f.OptionalText("articleName", in.ArticleName, maxFreeText)
	f.That(in.Quantity != 0, "quantity", msgZeroQuantity)
	sale := bookedSale{
		Article: article, ArticleClass: *checkRange(f.Check, "articleClass", &in.ArticleClass, 0, maxCode), ArticleName: value.OrZero(in.ArticleName),
		Quantity: int64(in.Quantity), TotalCents: f.cents("total", in.Total, minSaleCents),
		UnitPriceCents: f.optionalCents("unitPrice", in.UnitPrice, minSaleCents), VATCents: f.optionalCents("vat", in.VAT, minSaleCents),
		VATType: value.OrZero(in.VATType), SoldAt: f.checkPastTime("soldAt", *cmp.Or(in.SoldAt, &f.tx.Now)),
		Facility: checkRange(f.Check, "facilityNumber", in.FacilityNumber, 0, maxCode),
	}
	if in.ServedAt != nil {
		sale.ServedAt = f.checkTime("servedAt", *in.ServedAt)
	}
	return sale
}

// checkTime refuses a time before 2000, which entervo would read as no time.
func (f inputForm) checkTime(field string, at time.Time) time.Time {
	f.That(at.Year() >= 2000, field, msgTimeTooOld)
	return at
}

// checkPastTime refuses a time in the future. It tolerates five minutes, since the caller's clock may be fast.
func (f inputForm) checkPastTime(field string, at time.Time) time.Time {
	f.That(at.Before(f.tx.Now.Add(5*time.Minute)), field, msgFutureTime)
	return f.checkTime(field, at)
}

func (b booking) wire(consumer int) []entervo.Sale {
	return mapSlice(b.Sales, func(sale bookedSale) entervo.Sale {
		return entervo.Sale{
			ConsumerID: consumer, ArticleID: sale.Article, ArticleClass: sale.ArticleClass, ArticleName: sale.ArticleName, Quantity: sale.Quantity,
			Total: wireAmount(&sale.TotalCents), UnitPrice: wireAmount(sale.UnitPriceCents), VAT: wireAmount(sale.VATCents),
			VATType: entervo.VATType(sale.VATType), SoldAt: sale.SoldAt, ServedAt: sale.ServedAt, Facility: sale.Facility,
		}
	})
}

func (s *Service) salesBooking() *operation.Kind[targetedInput[booking], rowCounts] {
	keys := func(ctx context.Context, at entervo.ConsumerKey, b booking) (wanted, current []string, err error) {
		sales, err := s.listSales(ctx, at, entervo.SalesFilter{})
		return mapSlice(b.wire(at.ID), saleKey), mapSlice(sales, saleKey), err
	}
	return &operation.Kind[targetedInput[booking], rowCounts]{
		Name:   "entervo.bookSales",
		Vendor: value.Entervo,
		Prepare: prepareAt(s, func(ctx context.Context, at entervo.ConsumerKey, w *operation.Write[targetedInput[booking], rowCounts]) error {
			return w.Out.record(keys(ctx, at, w.In.Payload))
		}),
		Send: sendTo(s, func(ctx context.Context, at entervo.ConsumerKey, w *operation.Write[targetedInput[booking], rowCounts]) (_ operation.Verdict, err error) {
			if sales := w.In.Payload.wire(at.ID); at.ID == 0 {
				_, err = s.client.BookContractSales(ctx, at.ContractID, sales)
			} else {
				_, err = s.client.BookConsumerSales(ctx, at, sales, entervo.BookingOptions{ShadowContract: w.In.Payload.ToOwnAddressee})
			}
			return operation.Done, err
		}),
		LookUp: lookUpAt(s, func(ctx context.Context, at entervo.ConsumerKey, w *operation.Write[targetedInput[booking], rowCounts]) (operation.Verdict, error) {
			return w.Out.verdict(keys(ctx, at, w.In.Payload))
		}),
		Apply: emitChanged[booking, rowCounts],
	}
}
