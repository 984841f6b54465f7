package credit

import (
	"cmp"
	"context"
	"errors"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// importBatch is how many linked numbers one pass imports.
const importBatch = 100

var importJobs = db.NewTable("credit_imports", func(l *person.Link) []db.Column {
	return []db.Column{db.Col("identification_number", &l.Key), db.Col("person_id", &l.PersonID)}
})

// Linked queues the import of the monitored orders of identification numbers. Call it in the
// transaction that stores the persons' links.
func Linked(tx *event.Tx, links ...person.Link) error {
	jobs := make([]*person.Link, len(links))
	for i := range links {
		jobs[i] = &links[i]
	}
	if err := importJobs.PutAll(tx.Tx, jobs); err != nil || len(jobs) == 0 {
		return err
	}
	return tx.Trigger(importWatcher)
}

func (s *Service) importLinked(ctx context.Context, lease *event.Lease) error {
	numbers, err := db.Values[string](s.db.Read(ctx), `SELECT identification_number FROM credit_imports LIMIT ?`, importBatch)
	if err != nil {
		return err
	}
	return forEach(numbers, func(number string) error {
		listed, err := s.readMonitoring(ctx, lease, creditreform.MonitoringQuery{IdentificationNumber: number})
		for reference := range listed {
			if err == nil {
				err = s.queueEntries(ctx, lease, creditreform.MailboxQuery{ReferenceNumber: reference})
			}
		}
		// A number that the vendor refuses would be refused again.
		if err != nil && connectors.ClassOf(err) != connectors.Refused {
			return err
		}
		return errors.Join(err, s.updateOrders(ctx, lease, nil, func(tx *event.Tx) error {
			if err := tx.Exec(`DELETE FROM credit_imports WHERE identification_number = ?`, number); err != nil || len(numbers) < importBatch {
				return err
			}
			return tx.Trigger(importWatcher)
		}))
	})
}

// reportsOfOrder returns the reports of an order that the vendor lists. The order is matched by
// its reference number, by our id on it, or by a linked identification number. In the last
// two cases its report is created or completed here.
func reportsOfOrder(tx *event.Tx, order creditreform.ProductOrder) ([]*Report, error) {
	found, err := withReference(tx, order.ReferenceNumber)
	if len(found) > 0 || err != nil || order.ReferenceNumber == "" {
		return found, err
	}
	named, err := reports.Find(tx, db.Eq("id", order.CustomerReference))
	switch {
	case err != nil:
		return nil, err
	case named == nil:
		owner, err := ownerOf(tx, order)
		if owner == "" {
			return nil, err
		}
		return adoptOrder(tx, owner, order)
	case named.ReferenceNumber != nil: // It was sent again after a review, and both were carried out.
		return adoptOrder(tx, named.PersonID, order)
	}
	named.ReferenceNumber = &order.ReferenceNumber
	if named.Status == Failed { // A review wrongly settled it as not sold.
		named.Status = statusWithoutContent(named.Product)
	}
	return []*Report{named}, save(tx, named)
}

// ownerOf returns the person linked to an order's identification number. It returns "" while
// the order could be one of our purchases whose answer is outstanding.
func ownerOf(r db.Reader, order creditreform.ProductOrder) (value.ID, error) {
	owner, err := person.WithKey(r, value.Creditreform, order.IdentificationNumber)
	if owner == "" {
		return "", err
	}
	unanswered, err := reports.Count(r, db.Where("person_id = ? AND product = ? AND status = ? AND reference_number IS NULL", owner, order.Product.Key, Ordered))
	if err != nil || unanswered > 0 && order.CustomerReference == "" {
		return "", err
	}
	return owner, nil
}

func adoptOrder(tx *event.Tx, owner value.ID, order creditreform.ProductOrder) ([]*Report, error) {
	r := &Report{
		ID: Prefix.New(), PersonID: owner, ReferenceNumber: &order.ReferenceNumber, IdentificationNumber: value.OrNil(order.IdentificationNumber),
		Product: order.Product.Key, Status: statusWithoutContent(order.Product.Key), CreatedAt: cmp.Or(order.OrderedAt, tx.Now),
	}
	return []*Report{r}, Insert(tx, r)
}
