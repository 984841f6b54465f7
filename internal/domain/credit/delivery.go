package credit

import (
	"cmp"
	"context"
	"time"

	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/download"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const deliveryPrefix value.Prefix = "crd"

// DeliveryKind says what Creditreform has delivered.
type DeliveryKind string

var deliveryKinds = map[creditreform.Kind]DeliveryKind{
	creditreform.KindReport:       "REPORT",
	creditreform.KindNoResult:     "NO_RESULT",
	creditreform.KindStatusReply:  "STATUS_REPLY",
	creditreform.KindConfirmation: "CONFIRMATION",
	creditreform.KindUpdate:       "UPDATE",
	creditreform.KindSupplement:   "SUPPLEMENT",
	creditreform.KindSignal:       "SIGNAL",
}

// Delivery is one item of a report's history.
type Delivery struct {
	ID            value.ID
	Kind          DeliveryKind
	SolvencyIndex *int
	// CreatedAt is the vendor's time.
	CreatedAt time.Time

	reportID value.ID
	hasPDF   bool
}

var deliveries = db.NewTable("credit_deliveries", func(d *Delivery) []db.Column {
	return []db.Column{
		db.Col("id", &d.ID),
		db.Col("report_id", &d.reportID),
		db.Col("kind", &d.Kind),
		db.Col("solvency_index", &d.SolvencyIndex),
		db.Col("has_pdf", &d.hasPDF),
		db.Col("created_at", &d.CreatedAt),
	}
})

// Deliver stores a whole delivery for an existing report, and updates the report unless it already shows something newer.
func Deliver(tx *event.Tx, r *Report, remote *creditreform.Report) error {
	kind := remote.Kind()
	d := &Delivery{
		ID: deliveryPrefix.New(), Kind: deliveryKinds[kind], SolvencyIndex: remote.Solvency.Index(),
		CreatedAt: cmp.Or(remote.CreatedAt, tx.Now), reportID: r.ID, hasPDF: len(remote.PDF) > 0,
	}
	if err := deliveries.Insert(tx.Tx, d); err != nil {
		return err
	}
	if err := documentsWithPDF.Insert(tx.Tx, &document{d.ID, remote.Raw, remote.PDF}); err != nil {
		return err
	}

	// Research into a company that is on file can be answered with an update.
	answersResearch := kind == creditreform.KindUpdate && r.Status == Ordered && !remote.NoResult
	r.ReferenceNumber = &remote.ReferenceNumber
	r.IdentificationNumber = cmp.Or(value.OrNil(remote.IdentificationNumber), r.IdentificationNumber)
	if r.isReplacedBy(remote, d.CreatedAt) {
		r.setCurrent(d, remote)
	}
	if answersResearch || kind == creditreform.KindReport || kind == creditreform.KindConfirmation {
		r.terms.Since = earlier(r.terms.Since, value.Today(d.CreatedAt))
		if err := linkCompany(tx, r); err != nil {
			return err
		}
	}
	// A notice without dates says nothing about the monitoring's terms.
	if reported := termsOf(remote.Monitoring); reported != (terms{}) {
		r.observe(observation{reported, d.CreatedAt})
	}
	if err := r.updateIndexChange(tx); err != nil {
		return err
	}
	return save(tx, r)
}

// isReplacedBy reports whether a delivery becomes the report's current one. A mere notice
// must not hide the report that it is about.
func (r *Report) isReplacedBy(remote *creditreform.Report, at time.Time) bool {
	rated := remote.Solvency != nil || remote.TrafficLight != nil || remote.RiskClass != nil || remote.CreditOpinion != nil || remote.NoResult
	switch kind := remote.Kind(); {
	case kind == creditreform.KindSignal, kind == creditreform.KindSupplement && !rated && remote.Company == nil && remote.Person == nil:
		return false
	case r.asOf == nil:
		return true
	case kind == creditreform.KindStatusReply, !rated && r.index != 0 && kind == creditreform.KindSupplement:
		return false
	default:
		return !at.Before(*r.asOf)
	}
}

// setCurrent makes a delivery the current one. It replaces all ratings, because one that is no longer given has been withdrawn.
func (r *Report) setCurrent(d *Delivery, remote *creditreform.Report) {
	switch remote.Kind() {
	case creditreform.KindNoResult:
		r.Status = NoResult
	case creditreform.KindStatusReply:
		r.Status = Failed
	default:
		r.Status = Delivered
	}
	r.CurrentDeliveryID, r.asOf = d.ID, &d.CreatedAt
	r.index, r.CreditLimit = value.OrZero(d.SolvencyIndex), limitOf(remote)
}

// updateIndexChange computes the latest change of the solvency index. It uses the vendor's times,
// since deliveries can arrive in any order.
func (r *Report) updateIndexChange(tx *event.Tx) error {
	r.indexChange = 0
	if r.index == 0 {
		return nil
	}
	previous, err := db.Value[int](tx, `SELECT solvency_index FROM credit_deliveries
		WHERE report_id = ? AND solvency_index <> ? AND created_at <= ? ORDER BY created_at DESC LIMIT 1`, r.ID, r.index, r.asOf)
	if previous != 0 {
		r.indexChange = r.index - previous
	}
	return err
}

// linkCompany links a company to its identification number, so that the next purchase needs no research.
func linkCompany(tx *event.Tx, r *Report) error {
	p, err := person.Named(tx, auth.Gateway, r.PersonID, "personId")
	if err != nil || !p.IsCompany() || r.IdentificationNumber == nil {
		return err
	}
	added, err := person.AddLink(tx, person.Link{Vendor: value.Creditreform, Key: *r.IdentificationNumber, PersonID: p.ID})
	if added {
		// The customer must not see even the time of a credit check.
		tx.Emit(event.Event{Kind: event.PersonUpdated, SubjectID: p.ID, PersonID: p.ID, StaffOnly: true})
	}
	return err
}

// Deliveries returns those of the deliveries that the caller may see.
func (s *Service) Deliveries(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Delivery, error) {
	return db.ByKeys(s.db.Read(ctx), deliveries, ids, s.visibleTo(caller))
}

// Histories returns each report's deliveries, newest first.
func (s *Service) Histories(ctx context.Context, caller auth.Caller, ids []value.ID, page value.Page) (map[value.ID]*value.Connection[*Delivery], error) {
	return db.PagesBy(ctx, s.db, deliveries, "report_id", ids, s.visibleTo(caller), db.Desc("created_at"), page)
}

// PDF returns a link to a delivery's printed form, or nil if it has none. It is
// not for analysts: a PDF can name bank accounts, and cannot be masked.
func (s *Service) PDF(ctx context.Context, caller auth.Caller, d *Delivery) (*download.Link, error) {
	if err := caller.Require(auth.Agent); err != nil || d == nil || !d.hasPDF {
		return nil, err
	}
	return s.links.Sign(ctx, d.ID)
}

func (s *Service) openPDF(ctx context.Context, id value.ID) (*download.PDF, error) {
	stored, err := documentsWithPDF.Find(s.db.Read(ctx), db.Eq("delivery_id", id))
	if stored == nil || len(stored.pdf) == 0 {
		return nil, err
	}
	return &download.PDF{FileName: "creditreform-" + id.Unique() + ".pdf", Content: stored.pdf}, nil
}
