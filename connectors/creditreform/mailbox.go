package creditreform

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/connectors"
)

// MailboxQuery selects from the mailbox. The zero value selects everything.
type MailboxQuery struct {
	ReferenceNumber string

	// With none of these three set, all are.
	OpenOrders, Read, Unread bool
	// With none of these five set, all are.
	Updates, Reports, StatusReplies, Supplements, StockDeliveries bool

	// Page is the previous page's NextPage, or "" for the first.
	Page string
	// PageSize of 0 leaves the size to the vendor.
	PageSize int
}

// MailboxPage is a page of the mailbox's directory.
type MailboxPage struct {
	Items []MailboxItem `xml:"-"`
	// Unreadable holds the lines that are left out of Items for a malformed value.
	Unreadable []connectors.Unreadable `xml:"-"`
	More       bool                    `xml:"morehits"`
	// NextPage is not confirmed to come whenever More is set.
	NextPage string `xml:"nextpagereference"`
}

// ProductOrder is a purchase as it appears in lists.
type ProductOrder struct {
	ReferenceNumber      string    `xml:"referencenumber"`
	Status               Key       `xml:"statusoforder"`
	Product              Key       `xml:"producttype"`
	OrderType            Key       `xml:"termofsettlement"`
	CustomerReference    string    `xml:"customerreference"`
	IdentificationNumber string    `xml:"identificationnumber"`
	OrderedAt            time.Time `xml:"ordertime"`
	CreatedAt            time.Time `xml:"creationtime"`
	Monitoring
	// The subject as the vendor found it, and as it was ordered.
	ActualCompany  *Party `xml:"actualaddresscompany"`
	OrderedCompany *Party `xml:"orderaddresscompany"`
	ActualPerson   *Party `xml:"actualaddressprivateperson"`
	OrderedPerson  *Party `xml:"orderaddressprivateperson"`
	LegalForm      Key    `xml:"legalform"`
}

// Reference returns the reference number.
func (o ProductOrder) Reference() string { return o.ReferenceNumber }

// MailboxItem is a line of the directory: a delivery or an open order.
type MailboxItem struct {
	// EntryNumber is empty where there is nothing to fetch yet.
	EntryNumber  string `xml:"mailboxentrynumber"`
	DeliveryType Key    `xml:"deliverytype"`
	ProductOrder
}

// MailboxEntry is a fetched delivery.
type MailboxEntry struct {
	EntryNumber          string    `xml:"mailboxentrynumber"`
	ReferenceNumber      string    `xml:"referencenumber"`
	CustomerReference    string    `xml:"customerreference"`
	IdentificationNumber string    `xml:"identificationnumber"`
	CreatedAt            time.Time `xml:"creationtime"`
	FetchedAt            time.Time `xml:"calltime"`
	Product              Key       `xml:"producttype"`
	Language             string    `xml:"reportlanguage"`
	DeliveryType         Key       `xml:"deliverytype"`
	// Report is never nil.
	Report *Report `xml:"-"`
}

// MailboxDirectory (mailboxdirectory) lists deliveries and open orders. It marks nothing as read.
func (c *Client) MailboxDirectory(ctx context.Context, query MailboxQuery) (*MailboxPage, error) {
	anyState := !query.OpenOrders && !query.Read && !query.Unread
	anyType := !query.Updates && !query.Reports && !query.StatusReplies && !query.Supplements && !query.StockDeliveries
	return do(ctx, c, call{op: "mailboxdirectory", body: func(f *requestWriter) {
		f.optional("referencenumber", query.ReferenceNumber)
		f.optional("pagereference", query.Page)
		f.flag("openorders", anyState || query.OpenOrders)
		f.flag("entriesread", anyState || query.Read)
		f.flag("entriesunread", anyState || query.Unread)
		f.flag("deliverytypeupdate", anyType || query.Updates)
		f.flag("deliverytypereport", anyType || query.Reports)
		f.flag("deliverytypestatusreply", anyType || query.StatusReplies)
		f.flag("deliverytypesupplement", anyType || query.Supplements)
		f.flag("deliverytypestockdelivery", anyType || query.StockDeliveries)
		f.number("numberofentries", query.PageSize)
	}}, (*parsedResponse).mailboxPage)
}

func (r *parsedResponse) mailboxPage() (*MailboxPage, error) {
	page, err := readBody[MailboxPage](r)
	if err != nil {
		return nil, err
	}
	for _, line := range r.root.find("body").Children {
		if line.name() != "entry" {
			continue
		}
		if item, unreadable := decodeItem[MailboxItem](line); unreadable != nil {
			page.Unreadable = append(page.Unreadable, *unreadable)
		} else {
			page.Items = append(page.Items, item)
		}
	}
	return page, nil
}

// MailboxEntry (mailboxentry) fetches a delivery. That may mark it as read, even
// if the answer is lost, so note the number first: it can be fetched again.
// For an entry with a malformed value, the error wraps a *connectors.Unreadable.
func (c *Client) MailboxEntry(ctx context.Context, entryNumber string) (*MailboxEntry, error) {
	const op = "mailboxentry"
	var unreadable *connectors.Unreadable
	entry, err := do(ctx, c, call{op: op, write: true, body: func(f *requestWriter) {
		f.required("mailboxentrynumber", entryNumber)
	}}, func(r *parsedResponse) (*MailboxEntry, error) {
		if _, err := readBody[struct{}](r, "mailboxentrynumber"); err != nil {
			return nil, err
		}
		entry, err := readBody[MailboxEntry](r)
		if err == nil {
			entry.Report, err = r.report()
		}
		// The vendor has answered, so return no error here: it would count as an outage.
		if err != nil {
			unreadable = &connectors.Unreadable{Raw: r.message.Body, Problem: err.Error()}
		}
		return entry, nil
	})
	if unreadable != nil {
		return nil, &connectors.Error{Vendor: vendor, Op: op, Class: connectors.Unknown, Err: unreadable}
	}
	return entry, err
}
