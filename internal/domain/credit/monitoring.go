package credit

import (
	"cmp"
	"context"
	"errors"

	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// SetMonitoringInput is a goal for a report's monitoring.
type SetMonitoringInput struct {
	CreditReportID value.ID        `json:"creditReportId"`
	Monitoring     MonitoringInput `json:"monitoring"`
}

var (
	msgNotDelivered = value.NewMessage("credit.notDelivered", "Monitoring can be changed once the report has arrived.", "Die Überwachung lässt sich ändern, sobald die Auskunft vorliegt.")
	msgNotOffered   = value.NewMessage("credit.notOffered", "Creditreform does not offer this monitoring for this report.", "Creditreform bietet diese Überwachung zu dieser Auskunft nicht an.")
)

// monitoringChange is the stored input. It holds the goal and not the call, since the
// standard period may be over by the time it is sent.
type monitoringChange struct {
	ReferenceNumber string          `json:"referenceNumber"`
	Monitoring      MonitoringInput `json:"monitoring"`
}

type monitoringChanged struct {
	Message monitoringCall `json:"message,omitzero"`
	Seen    *observation   `json:"seen,omitzero"`
}

type monitoringWrite = operation.Write[monitoringChange, monitoringChanged]

// SetMonitoring changes a report's monitoring to meet a goal.
func (s *Service) SetMonitoring(ctx context.Context, caller auth.Caller, in SetMonitoringInput, key string) (*operation.Operation, error) {
	if err := s.authorize(caller, auth.Agent); err != nil {
		return nil, err
	}
	request := operation.Request{Caller: caller, Mutation: "setCreditMonitoring", Key: key, Input: in}
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		r, err := reports.Find(tx, db.Eq("id", in.CreditReportID))
		switch {
		case r == nil:
			return operation.Plan{}, cmp.Or[error](err, value.Missing("creditReportId"))
		case r.ReferenceNumber == nil || r.Status == Ordered:
			return operation.Plan{}, value.Refuse(value.Conflict, "creditReportId", msgNotDelivered)
		}
		check := value.NewCheck()
		r.monitoringContext(r.terms, value.Today(tx.Now)).callFor(in.Monitoring, check.At("monitoring"))
		step := s.changeMonitoring.Step(monitoringChange{*r.ReferenceNumber, in.Monitoring})
		step.Lane = value.ID("order " + *r.ReferenceNumber)
		return operation.Plan{PersonID: r.PersonID, SubjectID: r.ID, StaffOnly: true, Steps: []operation.Step{step}}, check.Err()
	})
}

// monitoringKind declares the write that changes monitoring. It is repeatable because each attempt
// starts from the vendor's current terms, and sends nothing if they meet the goal.
func (s *Service) monitoringKind() *operation.Kind[monitoringChange, monitoringChanged] {
	store := func(tx *event.Tx, w *monitoringWrite) error {
		found, err := withReference(tx, w.In.ReferenceNumber)
		if err != nil || w.Out.Seen == nil {
			return err
		}
		return observeAll(tx, found, *w.Out.Seen)
	}
	return &operation.Kind[monitoringChange, monitoringChanged]{
		Name:    "creditreform.monitoring",
		Vendor:  value.Creditreform,
		Prepare: s.chooseCall,
		Send:    s.sendCall,
		LookUp: func(ctx context.Context, w *monitoringWrite) (operation.Verdict, error) {
			err := s.chooseCall(ctx, w)
			if _, ruledOut := errors.AsType[value.UserErrors](err); ruledOut {
				// The rules may give another result today, which says nothing about the lost attempt.
				return operation.Undecided, nil
			}
			if w.Out.Message != (monitoringCall{}) {
				return operation.NotFound, err
			}
			return operation.Done, err
		},
		Repeatable: true,
		Apply:      store,
		Abandon:    store,
	}
}

func (s *Service) chooseCall(ctx context.Context, w *monitoringWrite) error {
	r, err := reports.Get(s.db.Read(ctx), w.Op.SubjectID)
	if err != nil {
		return err
	}
	order, seen, err := s.statusOf(ctx, w.In.ReferenceNumber)
	if err != nil {
		return err
	}
	check, goal := value.NewCheck().At("monitoring"), w.In.Monitoring.Goal
	w.Out = monitoringChanged{r.monitoringContext(seen.Terms, value.Today(seen.AsOf)).callFor(w.In.Monitoring, check), &seen}
	if w.Out.Message != (monitoringCall{}) && (goal == GoalMonitoring && !order.ExtendedPossible || goal == GoalPlus && !order.PlusPossible) {
		check.Fail(value.Conflict, "goal", msgNotOffered)
	}
	return check.Err()
}

func (s *Service) sendCall(ctx context.Context, w *monitoringWrite) (operation.Verdict, error) {
	var change *creditreform.MonitoringChange
	var err error
	switch reference, m := w.In.ReferenceNumber, w.Out.Message; {
	case m.Wish != nil:
		change, err = s.client.ChangeExtendedMonitoring(ctx, reference, *m.Wish.option())
	case m.Withdraw:
		change, err = s.client.CancelExtendedMonitoring(ctx, reference)
	case m.EndStandard:
		change, err = s.client.CancelStandardMonitoring(ctx, reference)
	default:
		return operation.Done, nil
	}
	if err != nil {
		return operation.Undecided, err
	}
	// The answer leaves out a standard period that it has not changed.
	now := termsOf(change.Monitoring)
	now.StandardEnd = cmp.Or(now.StandardEnd, w.Out.Seen.Terms.StandardEnd)
	w.Out.Seen = &observation{now, change.AsOf}
	return operation.Done, nil
}

// statusOf asks for one product order. One that is not listed is not monitored.
func (s *Service) statusOf(ctx context.Context, referenceNumber string) (order creditreform.MonitoredOrder, seen observation, err error) {
	page, err := s.client.MonitoringStatus(ctx, creditreform.MonitoringQuery{ReferenceNumber: referenceNumber})
	if err != nil {
		return order, seen, err
	}
	for _, listed := range page.Orders {
		if listed.ReferenceNumber == referenceNumber {
			order = listed
		}
	}
	return order, observation{termsOf(order.Monitoring), page.AsOf}, nil
}
