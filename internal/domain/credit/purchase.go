package credit

import (
	"context"
	"errors"
	"slices"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// purchase is a report to buy. The report's id is sent as the customer reference, which
// identifies it in the vendor's lists.
type purchase struct {
	Product              string          `json:"product"`
	LegitimateInterest   string          `json:"legitimateInterest"`
	Language             string          `json:"language,omitzero"`
	IdentificationNumber string          `json:"identificationNumber,omitzero"`
	Monitoring           *paidMonitoring `json:"monitoring,omitzero"`
	Threshold            int             `json:"solvencyIndexThreshold,omitzero"`
	// Online asks for a report on file first. Research, if set, is ordered where there is none.
	Online   bool      `json:"online,omitzero"`
	Research *research `json:"research,omitzero"`
}

type purchased struct {
	ReferenceNumber string `json:"referenceNumber,omitzero"`
	// Researched is set if the report will arrive through the mailbox.
	Researched bool `json:"researched,omitzero"`
	// XML and PDF carry a report from Send to Apply.
	XML []byte `json:"xml,omitzero"`
	PDF []byte `json:"pdf,omitzero"`
	// Seen is the monitoring of a report whose answer was lost.
	Seen *observation `json:"seen,omitzero"`
}

type purchaseWrite = operation.Write[purchase, purchased]

var msgOtherReference = value.NewMessage("credit.otherReference",
	"This reference number belongs to another person or product.", "Diese Referenznummer gehört zu einer anderen Person oder einem anderen Produkt.")

// purchaseKind declares the write of a purchase. It is never repeated, since the vendor would charge again.
func (s *Service) purchaseKind() *operation.Kind[purchase, purchased] {
	return &operation.Kind[purchase, purchased]{
		Name:   "creditreform.purchase",
		Vendor: value.Creditreform,
		Prepare: func(ctx context.Context, w *purchaseWrite) error {
			r, err := reports.Get(s.db.Read(ctx), w.Op.SubjectID)
			if err == nil {
				w.Out = purchased{ReferenceNumber: value.OrZero(r.ReferenceNumber)}
			}
			return err
		},
		Send: func(ctx context.Context, w *purchaseWrite) (verdict operation.Verdict, err error) {
			if w.Out.ReferenceNumber != "" { // Staff asked to send it again, but it has appeared in the vendor's lists since.
				return operation.Pending, nil
			}
			w.Out, err = s.buy(ctx, w.In, string(w.Op.SubjectID))
			return operation.Done, err
		},
		LookUp:    s.lookUpPurchase,
		VendorKey: "reference number",
		Adopt:     adoptReference,
		Follow:    s.verifyReference,
		Apply:     applyPurchase,
		Abandon: func(tx *event.Tx, w *purchaseWrite) error {
			r, err := reports.Get(tx, w.Op.SubjectID)
			if err != nil || r.Status != Ordered {
				return err
			}
			// A review cannot undo what the vendor's lists show as sold.
			if r.Status = Failed; r.ReferenceNumber != nil {
				r.Status = statusWithoutContent(r.Product)
			}
			return save(tx, r)
		},
	}
}

func (s *Service) buy(ctx context.Context, p purchase, reportID string) (purchased, error) {
	if p.Online {
		remote, err := s.client.Report(ctx, creditreform.ReportRequest{
			IdentificationNumber: p.IdentificationNumber, LegitimateInterest: p.LegitimateInterest, Product: p.Product, Language: p.Language,
			CustomerReference: reportID, Monitoring: p.Monitoring.option(), SolvencyIndexThreshold: p.Threshold,
		})
		if err == nil {
			return purchased{ReferenceNumber: remote.ReferenceNumber, XML: remote.Raw, PDF: remote.PDF}, nil
		}
		// Only a clear refusal rules out that the report was charged.
		failure, ok := errors.AsType[*connectors.Error](err)
		if !ok || failure.Class != connectors.Refused || failure.Code != creditreform.CodeOrderRequired || p.Research == nil {
			return purchased{}, err
		}
	}
	r := p.Research
	order := creditreform.OrderRequest{
		Product: p.Product, LegitimateInterest: p.LegitimateInterest, Language: p.Language, IdentificationNumber: p.IdentificationNumber,
		CompanyName: r.CompanyName, LegalForm: r.LegalForm, Surname: r.Surname, FirstName: r.FirstName,
		Street: r.Street, HouseNumber: r.HouseNumber, HouseNumberAffix: r.HouseNumberAffix,
		Postcode: r.PostalCode, City: r.City, Region: r.Region, Country: r.Country,
		Note: r.Note, CustomerReference: reportID, Monitoring: p.Monitoring.option(),
	}
	if r.Express {
		order.Type = creditreform.OrderExpress
	}
	if r.CreditAmount != nil {
		order.CreditAmount = new(r.CreditAmount.Amount().Decimal)
	}
	reference, err := s.client.Order(ctx, order)
	return purchased{ReferenceNumber: reference, Researched: true}, err
}

// lookUpPurchase looks for research in the mailbox, and for a report among the
// monitored orders. A report without monitoring leaves no trace.
func (s *Service) lookUpPurchase(ctx context.Context, w *purchaseWrite) (operation.Verdict, error) {
	reportID := string(w.Op.SubjectID)
	w.Out = purchased{}
	if w.In.Online {
		query := creditreform.MonitoringQuery{IdentificationNumber: w.In.IdentificationNumber, Product: w.In.Product}
		for page, err := range s.monitoringPages(ctx, query) {
			if err != nil {
				return lookUpFailed(err)
			}
			for _, order := range page.Orders {
				if t := termsOf(order.Monitoring); order.CustomerReference == reportID && t != (terms{}) {
					w.Out.ReferenceNumber, w.Out.Seen = order.ReferenceNumber, &observation{t, page.AsOf}
				}
			}
		}
	}
	// Finished research appears in both lists. The mailbox tells it from a lost report.
	if w.In.Research != nil {
		for page, err := range s.mailboxPages(ctx, firstDeliveries(w.Out.ReferenceNumber)) {
			if err != nil {
				return lookUpFailed(err)
			}
			for _, item := range page.Items {
				if item.CustomerReference == reportID {
					w.Out.ReferenceNumber, w.Out.Researched = item.ReferenceNumber, true
					return operation.Done, nil
				}
			}
		}
	}
	if w.Out.ReferenceNumber == "" {
		return operation.NotFound, nil
	}
	return operation.Done, nil
}

// firstDeliveries selects open research and its outcomes, for one order or for "" all.
func firstDeliveries(referenceNumber string) creditreform.MailboxQuery {
	return creditreform.MailboxQuery{ReferenceNumber: referenceNumber, Reports: true, StatusReplies: true}
}

// lookUpFailed sends the write to review if asking again would not help.
func lookUpFailed(err error) (operation.Verdict, error) {
	if errors.Is(err, errCannotPage) || connectors.ClassOf(err) == connectors.Refused {
		return operation.Undecided, nil
	}
	return operation.Undecided, err
}

func adoptReference(tx *event.Tx, w *purchaseWrite, key string) (operation.Verdict, error) {
	others, err := reports.Count(tx, db.Where("reference_number = ? AND (person_id <> ? OR product <> ?)", key, w.Op.PersonID, w.In.Product))
	switch {
	case err != nil:
		return operation.Undecided, err
	case others > 0:
		return operation.Undecided, value.Refuse(value.Conflict, "vendorKey", msgOtherReference)
	case w.Out.XML != nil && w.Out.ReferenceNumber == key: // The answer came, but could not be stored.
		return operation.Done, nil
	default:
		w.Out = purchased{ReferenceNumber: key}
		return operation.Pending, nil
	}
}

// verifyReference checks a reference number that staff entered against the vendor's lists. If they contradict it,
// the write goes back to review, or a typing error would fetch someone else's report.
func (s *Service) verifyReference(ctx context.Context, w *purchaseWrite) (operation.Verdict, error) {
	order, seen, err := s.statusOf(ctx, w.Out.ReferenceNumber)
	if err != nil && connectors.ClassOf(err) != connectors.Refused {
		return operation.Undecided, err
	}
	if seen.Terms != (terms{}) {
		w.Out.Seen = &seen
	}
	page, err := s.client.MailboxDirectory(ctx, firstDeliveries(w.Out.ReferenceNumber))
	if err != nil && connectors.ClassOf(err) != connectors.Refused {
		return operation.Undecided, err
	}
	items := value.OrZero(page).Items
	w.Out.Researched = len(items) > 0

	fits := w.In.Online && (order.IdentificationNumber == "" || order.IdentificationNumber == w.In.IdentificationNumber)
	if w.Out.Researched {
		fits = items[0].CustomerReference == "" && w.In.Research != nil || items[0].CustomerReference == string(w.Op.SubjectID)
	}
	if !fits {
		w.Op.Progress = &operation.Progress{Text: new("Creditreform does not list " + w.Out.ReferenceNumber + " as this purchase.")}
		return operation.Undecided, nil
	}
	w.Op.Progress = nil
	return operation.Done, nil
}

func applyPurchase(tx *event.Tx, w *purchaseWrite) error {
	r, err := reports.Get(tx, w.Op.SubjectID)
	if err != nil {
		return err
	}
	if w.Out.XML != nil {
		remote, err := creditreform.ParseReport(w.Out.XML)
		if err != nil {
			return err
		}
		// The journal keeps no second copy.
		remote.PDF, w.Out.XML, w.Out.PDF = w.Out.PDF, nil, nil
		return Deliver(tx, r, remote)
	}
	r.ReferenceNumber = &w.Out.ReferenceNumber
	if w.Out.Seen != nil {
		r.observe(*w.Out.Seen)
	}
	if r.Status == Ordered && !w.Out.Researched {
		r.Status = statusWithoutContent(r.Product)
		if err := linkCompany(tx, r); err != nil {
			return err
		}
	}
	return save(tx, r)
}

// statusWithoutContent returns the status of a purchase of which only the reference number is known.
func statusWithoutContent(product string) Status {
	if slices.Contains(monitoringOnlyProducts, product) {
		return Delivered
	}
	return NotReceived
}
