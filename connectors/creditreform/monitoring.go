package creditreform

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/stadttor/stadttor/connectors"
)

// Monitoring holds the dates of a product order's monitoring. Each is a day in
// Germany, and an end is the last day on which it runs.
type Monitoring struct {
	// StandardEnd ends the supplements that a report's price includes
	// (Standardnachtragsfrist). It is empty where there are none.
	StandardEnd Date `xml:"endofstandardmonitoring"`
	// Extended is nil where no monitoring follows the standard period.
	Extended *ExtendedMonitoring `xml:"extendedmonitoring"`
	// Plus is nil without Monitoring Plus.
	Plus *MonitoringPlus `xml:"extendedmonitoringplus"`
}

// ExtendedMonitoring is paid monitoring, ordered or running.
type ExtendedMonitoring struct {
	// End is empty where it is open-ended.
	End Date `xml:"endofextendedmonitoring"`
}

// MonitoringPlus is monitoring with yearly research, ordered or running.
type MonitoringPlus struct {
	Start Date `xml:"startofextendedmonitoringplus"`
	// End is empty where it is open-ended.
	End Date `xml:"endofextendedmonitoringplus"`
}

// Month is a month of a year.
type Month struct {
	Year  int
	Month time.Month
}

// MonitoringOption asks for extended monitoring. The zero value asks for the
// ordinary kind, open-ended.
type MonitoringOption struct {
	// Until is the last month; its zero value is open-ended.
	Until Month
	Plus  bool
}

func (o *MonitoringOption) write(f *requestWriter) {
	if o == nil {
		return
	}
	f.group("extendedmonitoring", func() {
		if until := o.Until; until != (Month{}) {
			if until.Year < 1 || until.Year > 9999 || until.Month < time.January || until.Month > time.December {
				f.reject("endofextendedmonitoring", "is not a month")
			}
			f.required("endofextendedmonitoring", fmt.Sprintf("%04d-%02d", until.Year, until.Month))
		}
		f.flag("extendedmonitoringplus", o.Plus)
	})
}

// MonitoringQuery selects active product orders. The zero value selects all.
type MonitoringQuery struct {
	// ReferenceNumber selects one order, and rules out every other criterion.
	ReferenceNumber string

	IdentificationNumber string
	Product              string
	// The periods in which an order was placed, and in which its monitoring ends.
	Ordered, StandardEnds, ExtendedEnds Period
	// The states to include. With none of these five set, all are.
	StandardOnly, ExtendedOrdered, PlusOrdered, ExtendedActive, PlusActive bool

	// Page is the previous page's NextPage, or "" for the first.
	Page string
	// PageSize is at most MaxMonitoringPageSize; 0 leaves it to the vendor.
	PageSize int
}

// MonitoringPage is a page of active product orders.
type MonitoringPage struct {
	// Unreadable holds the orders that are left out for a malformed value.
	Unreadable []connectors.Unreadable
	// AsOf is the vendor's time of the answer.
	AsOf   time.Time
	Orders []MonitoredOrder
	// NextPage is empty on the last page.
	NextPage string
}

// MonitoredOrder is an order that is open or under monitoring.
type MonitoredOrder struct {
	ProductOrder
	ExtendedPossible bool `xml:"extendedmonitoringpossible"`
	PlusPossible     bool `xml:"extendedmonitoringpluspossible"`
}

// MonitoringChange is the vendor's answer to a change. It has only the dates
// that the change concerns: Extended and Plus, or StandardEnd.
type MonitoringChange struct {
	// AsOf is the vendor's time of the answer.
	AsOf time.Time `xml:"-"`
	Monitoring
}

// MonitoringStatus (monitoringstatus) lists the product orders that are open or
// under monitoring. One whose monitoring has ended is not listed.
func (c *Client) MonitoringStatus(ctx context.Context, query MonitoringQuery) (*MonitoringPage, error) {
	return do(ctx, c, call{op: "monitoringstatus", body: query.write}, func(r *parsedResponse) (*MonitoringPage, error) {
		page, err := r.monitoringPage()
		// If the requested order were missing from the page, it would seem to have ended.
		if err == nil && query.ReferenceNumber != "" && len(page.Unreadable) > 0 {
			return nil, &page.Unreadable[0]
		}
		return page, err
	})
}

func (q MonitoringQuery) write(f *requestWriter) {
	if q.ReferenceNumber == "" {
		q.writeFilters(f)
	} else if q != (MonitoringQuery{ReferenceNumber: q.ReferenceNumber, Page: q.Page, PageSize: q.PageSize}) {
		f.reject("referencenumber", "cannot be combined with other criteria")
	}
	f.optional("referencenumber", q.ReferenceNumber)
	f.number("numberofentries", q.PageSize)
	f.optional("pagereference", q.Page)
}

func (q MonitoringQuery) writeFilters(f *requestWriter) {
	f.optional("identificationnumber", q.IdentificationNumber)
	f.optional("producttype", q.Product)
	q.Ordered.write(f, "orderperiod")
	q.StandardEnds.write(f, "standardmonitoringperiod")
	q.ExtendedEnds.write(f, "extendedmonitoringperiod")
	anyState := !q.StandardOnly && !q.ExtendedOrdered && !q.PlusOrdered && !q.ExtendedActive && !q.PlusActive
	f.flag("includestandardmonitoringnoextension", anyState || q.StandardOnly)
	f.flag("includeextendedmonitoringordered", anyState || q.ExtendedOrdered)
	f.flag("includeextendedmonitoringplusordered", anyState || q.PlusOrdered)
	f.flag("includeextendedmonitoringactive", anyState || q.ExtendedActive)
	f.flag("includeextendedmonitoringplusactive", anyState || q.PlusActive)
}

func (p Period) write(f *requestWriter, name string) {
	if p != (Period{}) {
		f.group(name, func() {
			f.date("datestart", p.Start)
			f.date("dateend", p.End)
		})
	}
}

func (r *parsedResponse) monitoringPage() (*MonitoringPage, error) {
	body := r.root.find("body")
	if body == nil {
		return nil, errors.New("the answer has no body")
	}
	asOf, err := r.sentAt()
	if err != nil {
		return nil, err
	}
	page := &MonitoringPage{AsOf: asOf, NextPage: body.text("nextpagereference")}
	// Page 0 is the first, so it can only mean that there is no next one.
	if page.NextPage == "0" || body.text("morehits") == "false" {
		page.NextPage = ""
	}
	page.collect(body)
	return page, nil
}

// collect adds the orders below e. It recognises one by its reference number, since the name of the
// list's items is not published, and a missed order would seem to have ended.
func (p *MonitoringPage) collect(e *element) {
	if e.find("referencenumber") == nil {
		for _, child := range e.Children {
			p.collect(child)
		}
	} else if order, unreadable := decodeItem[MonitoredOrder](e); unreadable != nil {
		p.Unreadable = append(p.Unreadable, *unreadable)
	} else {
		p.Orders = append(p.Orders, order)
	}
}

// ChangeExtendedMonitoring (changeextendedmonitoring) orders or changes paid
// monitoring. Monitoring that is already running is ended by giving it the
// earliest month that its minimum term allows.
func (c *Client) ChangeExtendedMonitoring(ctx context.Context, referenceNumber string, option MonitoringOption) (*MonitoringChange, error) {
	return c.changeMonitoring(ctx, "changeextendedmonitoring", referenceNumber, option.write, "extendedmonitoring")
}

// CancelExtendedMonitoring (changeextendedmonitoring with cancelextendedmonitoring)
// withdraws paid monitoring that has not begun. The standard period runs on.
func (c *Client) CancelExtendedMonitoring(ctx context.Context, referenceNumber string) (*MonitoringChange, error) {
	return c.changeMonitoring(ctx, "changeextendedmonitoring", referenceNumber, func(f *requestWriter) {
		f.group("cancelextendedmonitoring", func() { f.flag("cancel", true) })
	})
}

// CancelStandardMonitoring (cancelstandardmonitoring) ends the standard period
// today, and withdraws any paid monitoring ordered to follow it.
func (c *Client) CancelStandardMonitoring(ctx context.Context, referenceNumber string) (*MonitoringChange, error) {
	return c.changeMonitoring(ctx, "cancelstandardmonitoring", referenceNumber, func(*requestWriter) {}, "endofstandardmonitoring")
}

func (c *Client) changeMonitoring(ctx context.Context, op, referenceNumber string, rest func(*requestWriter), expected ...string) (*MonitoringChange, error) {
	return do(ctx, c, call{op: op, write: true, body: func(f *requestWriter) {
		f.required("referencenumber", referenceNumber)
		rest(f)
	}}, func(r *parsedResponse) (*MonitoringChange, error) {
		change, err := readBody[MonitoringChange](r, expected...)
		if err != nil {
			return nil, err
		}
		change.AsOf, err = r.sentAt()
		return change, err
	})
}
