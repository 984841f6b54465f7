package credit

import (
	"context"
	"slices"

	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
)

// sweepMonitoring finds changes that were made elsewhere, and monitoring that the vendor has ended.
func (s *Service) sweepMonitoring(ctx context.Context, lease *event.Lease) error {
	running, err := db.Values[string](s.db.Read(ctx), `SELECT DISTINCT reference_number FROM credit_reports WHERE monitored_until >= ?`, s.today())
	if err != nil {
		return err
	}
	listed, err := s.readMonitoring(ctx, lease, creditreform.MonitoringQuery{})
	if err != nil {
		return err
	}
	// Pages can shift while they are read, so a missing order is queried individually.
	return forEach(slices.DeleteFunc(running, func(reference string) bool { return listed[reference] }), func(reference string) error {
		_, seen, err := s.statusOf(ctx, reference)
		if err != nil {
			return err
		}
		return s.updateOrders(ctx, lease, []string{reference}, func(tx *event.Tx) error {
			found, err := withReference(tx, reference)
			if err != nil {
				return err
			}
			return observeAll(tx, found, seen)
		})
	})
}

// storeBatch is how many orders share a transaction, so that a long page does not block other writers.
const storeBatch = 50

// readMonitoring stores the terms of the listed orders that are ours, and returns all reference numbers.
func (s *Service) readMonitoring(ctx context.Context, lease *event.Lease, query creditreform.MonitoringQuery) (map[string]bool, error) {
	listed := map[string]bool{}
	for page, err := range s.monitoringPages(ctx, query) {
		if err != nil {
			return nil, err
		}
		for _, unreadable := range page.Unreadable {
			order, _ := creditreform.ParseMonitoredOrder(unreadable.Raw)
			listed[order.ReferenceNumber] = true
			err := s.updateOrders(ctx, lease, []string{order.ReferenceNumber}, func(tx *event.Tx) error {
				return storeUnreadable(tx, monitoringFeed, "", order.ReferenceNumber, unreadable)
			})
			if err != nil {
				return nil, err
			}
		}
		for batch := range slices.Chunk(page.Orders, storeBatch) {
			err := s.updateOrders(ctx, lease, referencesOf(batch), func(tx *event.Tx) error {
				for _, order := range batch {
					listed[order.ReferenceNumber] = true
					found, err := reportsOfOrder(tx, order.ProductOrder)
					if err == nil {
						err = observeAll(tx, found, observation{termsOf(order.Monitoring), page.AsOf})
					}
					if err != nil {
						return err
					}
				}
				return nil
			})
			if err != nil {
				return nil, err
			}
		}
	}
	return listed, nil
}
