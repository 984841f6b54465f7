//go:build unix

package parking_test

import (
	"fmt"
	"io"
	"net/http"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

const verdict = `status open { amount } overdue payable notPayableBecause`

func TestAnInvoiceSaysWhetherItCanBePaidHere(t *testing.T) {
	r := startWith(t, rig.Options{Vendors: []value.Vendor{value.Micropayment}})
	invoice := func(id, selection string) rig.JSON { return read(r.Customer(company), "ParkingInvoice", id, selection) }
	invoice(paidInvoice, verdict).Is(`{"status": "PAID", "open": {"amount": "0.00"}, "overdue": false, "payable": false, "notPayableBecause": "NOTHING_OPEN"}`)
	invoice(openInvoice, verdict).Is(`{"status": "OPEN", "open": {"amount": "195.00"}, "overdue": false, "payable": true, "notPayableBecause": null}`)
	sent(r, sim.OpListContractInvoices, "GET /contracts/2/invoices")
	sent(r, sim.OpGetInvoice, "GET /invoices/2")
	invoice(openInvoice, `items { articleName quantity total { amount } }`).Get("items").Is(`[{"articleName": "Monatspauschale", "quantity": 3, "total": {"amount": "195.00"}}]`)

	rig.Must(t, r.Entervo.RemindInvoice(2))
	r.Advance(10 * 24 * time.Hour)
	read(r.Agent(), "ParkingInvoice", openInvoice, `overdue reminders`).Is(`{"overdue": true, "reminders": 1}`)
}

func TestWithoutTheMeaningOfPayStatusNoInvoiceIsPayable(t *testing.T) {
	r := startWith(t, rig.Options{Settings: map[string]string{"ENTERVO_PAY_STATUS_OPEN": "", "ENTERVO_PAY_STATUS_PAID": ""}})
	read(r.Agent(), "ParkingInvoice", openInvoice, verdict+` payStatus`).
		Is(`{"status": "UNKNOWN", "payStatus": 1, "open": {"amount": "195.00"}, "overdue": false, "payable": false, "notPayableBecause": "STATUS_UNKNOWN"}`)
}

func TestAFreshDebtSeesWhatTheCacheDoesNot(t *testing.T) {
	r := startWith(t, rig.Options{Settings: map[string]string{"ENTERVO_CACHE_TTL": "1h"}})
	service, ctx := r.App.Parking, t.Context()
	obstacle := func() parking.Obstacle {
		debt, err := service.FreshDebt(ctx, auth.Gateway, openInvoice)
		rig.Must(t, err)
		return debt.Obstacle
	}
	record, err := contract.Get(r.App.DB.Read(ctx), companyContract)
	rig.Must(t, err)
	cachedOpen := func() (open []value.ID) {
		debts, err := service.Debts(ctx, &parking.Contract{Record: record})
		rig.Must(t, err)
		for _, debt := range debts {
			if debt.Open {
				open = append(open, debt.Invoice.ID)
			}
		}
		return open
	}
	rig.Equal(t, cachedOpen(), []value.ID{openInvoice})

	for paymentType, want := range map[int]parking.Obstacle{
		0: "", 1: "", 2: parking.CollectedByEntervo, 8: parking.CollectedByEntervo,
		10: parking.CollectedByEntervo, 11: parking.CollectedByEntervo, 12: parking.CollectedByEntervo,
	} {
		rig.Must(t, r.Entervo.ChangeContract(companyKey, func(c *sim.Contract) {
			c.PaymentType, c.MandateReference, c.MandateDate = paymentType, "M-1", "2024-01-01"
		}))
		rig.Equal(t, obstacle(), want)
	}
	rig.Must(t, r.Entervo.PayInvoice(2))
	rig.Equal(t, obstacle(), parking.NothingOpen)
	rig.Equal(t, cachedOpen(), []value.ID{openInvoice})

	stranger := auth.Caller{Role: auth.Customer, PersonID: "per_demo10002"}
	for _, id := range []value.ID{openInvoice, "pin_pkc_demo10002.2"} {
		debt, err := service.FreshDebt(ctx, stranger, id)
		rig.Must(t, err)
		rig.Equal(t, debt == nil, true)
	}
}

func TestAnInvoicesPDFIsALinkThatExpires(t *testing.T) {
	r := start(t)
	link := read(r.Customer(company), "ParkingInvoice", openInvoice, `pdf { url }`).Get("pdf.url").String()
	rig.Equal(t, r.Entervo.Count(sim.OpGetInvoicePDF), 0)
	open := func() (int, string, string) {
		answer, err := http.Get(link)
		rig.Must(t, err)
		defer answer.Body.Close()
		body, err := io.ReadAll(answer.Body)
		rig.Must(t, err)
		return answer.StatusCode, answer.Header.Get("Content-Type"), string(body)
	}
	status, mediaType, document := open()
	rig.Equal(t, fmt.Sprint(status, " ", mediaType, " ", document[:5]), "200 application/pdf %PDF-")
	sent(r, sim.OpGetInvoicePDF, "GET /invoices/2/pdf")

	r.Advance(time.Hour)
	status, _, _ = open()
	rig.Equal(t, status, http.StatusGone)
}

func TestAccountEntriesAreNewestFirst(t *testing.T) {
	r := start(t)
	readContract(r.Customer(company), companyContract, `accountEntries(period: {from: "2020-01-01"}) { nodes { item description amount { amount } } }`).Get("accountEntries.nodes").Is(`[
		{"item": "2", "description": "Rechnung", "amount": {"amount": "195.00"}},
		{"item": "1", "description": "Zahlung", "amount": {"amount": "-195.00"}},
		{"item": "1", "description": "Rechnung", "amount": {"amount": "195.00"}}]`)
	sent(r, sim.OpListAccountEntries, "GET /contracts/2/account?minDate=2020-01-01")
}
