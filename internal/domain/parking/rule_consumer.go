package parking

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgNeedsStaff = value.NewMessage("parking.needsStaff",
	"Customer service must check this request first. Please send it again.",
	"Diesen Auftrag muss zuerst der Kundenservice prüfen. Bitte erneut senden.")

// consumerRequest holds the parts of a customer's write to a consumer that the rule checks.
type consumerRequest struct {
	// to has no consumer number for a new consumer.
	to      target
	blocked *bool
	consumerChange
}

func (r consumerRequest) creates() bool { return r.to.Consumer == 0 }

// freedPlates returns the plates that the request would take off a card. A new mark for
// deletion frees them all, since entervo then deletes the card.
func (r consumerRequest) freedPlates(card ConsumerData) []string {
	if value.OrZero(r.MarkedForDeletion) && !card.MarkedForDeletion {
		return card.LicencePlates
	}
	if r.Plates == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(card.LicencePlates), ConsumerData{LicencePlates: r.Plates[:]}.hasPlate)
}

// consumerInput is the input of a mutation that falls under the rule for consumers.
type consumerInput interface {
	request() (targetRef, consumerRequest)
}

func (in ConsumerFields) request() consumerRequest {
	var plates [maxPlates]string
	copy(plates[:], mapSlice(in.LicencePlates.Value(), normalizePlate))
	change := consumerChange{ValidFrom: in.ValidFrom.Value(), ValidUntil: in.ValidUntil.Value(), Profile: in.ProfileNumber.Value()}
	if in.LicencePlates.IsSet() {
		change.Plates = &plates
	}
	return consumerRequest{consumerChange: change}
}

func (in CreateConsumerInput) request() (targetRef, consumerRequest) {
	return atContract(in.ContractID), in.ConsumerFields.request()
}

func (in UpdateConsumerInput) request() (targetRef, consumerRequest) {
	return atConsumer(in.ConsumerID), in.ConsumerFields.request()
}

func (in SetBlockedInput) request() (targetRef, consumerRequest) {
	return atConsumer(in.ConsumerID), consumerRequest{blocked: &in.Blocked}
}

func (in MarkConsumerInput) request() (targetRef, consumerRequest) {
	return atConsumer(in.ConsumerID), consumerRequest{consumerChange: consumerChange{MarkedForDeletion: &in.Marked}}
}

// consumerView is the data from entervo that the rule needs. With the zero value, every request passes.
type consumerView struct {
	// current is the consumer that the request changes. others are the contract's consumers, if it creates one.
	current *ConsumerData
	others  []ConsumerData
	// newPlates are those that the consumer does not have yet.
	newPlates []plateUse
	// offered are the profiles that customers choose from, where the request changes the profile or moves a plate.
	offered []*Profile
	// standings are those of the holder's contracts that a plate would leave or is on, by number.
	standings map[int]contract.Standing
}

func (s *Service) viewFor(ctx context.Context, c *Contract, request consumerRequest) (view consumerView, err error) {
	number := c.key().number
	if request.creates() {
		view.others, err = s.fetchConsumers(ctx, key{number: number})
	} else if request.blocked != nil || request.MarkedForDeletion != nil || request.Plates != nil || request.Profile != nil || request.ValidFrom != nil || request.ValidUntil != nil {
		var detail *entervo.ConsumerDetail
		if detail, err = s.client.GetConsumerDetail(ctx, entervo.ConsumerKey{ContractID: number, ID: request.to.Consumer}); err == nil {
			view.current = new(s.consumerData(*detail))
		}
	}
	for _, plate := range value.OrZero(request.Plates) {
		if err == nil && plateKey(plate) != "" && !value.OrZero(view.current).hasPlate(plate) {
			var use plateUse
			use, err = s.findPlate(ctx, plate)
			view.newPlates = append(view.newPlates, use)
		}
	}
	if err == nil && len(view.newPlates) > 0 {
		err = s.addOwnCards(ctx, c, &view)
	}
	freesPlate := view.current != nil && len(request.freedPlates(*view.current)) > 0
	if err == nil && freesPlate {
		err = s.addStanding(ctx, number, &view)
	}
	plateHasCard := slices.ContainsFunc(view.newPlates, func(use plateUse) bool { return len(use.holders) > 0 })
	if err == nil && (plateHasCard || freesPlate || view.current != nil && request.Profile != nil) {
		view.offered, err = s.fetchProfiles(ctx, true)
	}
	return view, err
}

// addOwnCards adds the holder's own cards that have one of the new plates. entervo's search
// finds only the usual spellings, and the holder can have chosen any other.
func (s *Service) addOwnCards(ctx context.Context, c *Contract, view *consumerView) error {
	held, err := contract.HeldBy(s.db.Read(ctx), c.PersonID, value.Entervo)
	if err != nil {
		return err
	}
	for _, record := range held {
		k, cards := (&Contract{record}).key(), view.others
		if k.number == 0 {
			continue
		}
		if record.ID != c.ID || cards == nil {
			if cards, err = ignoreNotFound(s.fetchConsumers(ctx, k)); err != nil {
				return err
			}
		}
		hasPlate := false
		for i := range view.newPlates {
			hasPlate = view.newPlates[i].setHoldersIn(k.number, cards) || hasPlate
		}
		if hasPlate {
			if err := s.addStanding(ctx, k.number, view); err != nil {
				return err
			}
		}
	}
	return nil
}

// addStanding reads a contract's status and days. The stored ones lack what staff have changed in entervo itself.
func (s *Service) addStanding(ctx context.Context, number int, view *consumerView) error {
	detail, err := ignoreNotFound(s.client.GetContractDetail(ctx, number))
	if detail == nil || err != nil {
		return err
	}
	if view.standings == nil {
		view.standings = map[int]contract.Standing{}
	}
	view.standings[number] = standingIn(detail)
	return nil
}

// admitConsumerWrite registers the rule for consumers for a mutation. If entervo cannot be reached, its checks
// are left to checkBeforeSending, so that an outage does not send requests to staff.
func admitConsumerWrite[In consumerInput](s *Service, name string, mutation operation.Mutation[In]) {
	operation.AdmitAfter(s.engine, name, mutation, func(ctx context.Context, caller auth.Caller, in In) (operation.Rule[In], error) {
		at, request := in.request()
		if value.OrZero(request.blocked) { // A lost card is blocked without delay.
			return operation.Allow[In], nil
		}
		c, to, err := at.find(s.db.Read(ctx), caller)
		if err != nil || isGone(c.Record) {
			return operation.Allow[In], ignoreUserErrors(err)
		}
		request.to = to
		ctx, cancel := context.WithTimeout(ctx, optionalReadTimeout)
		defer cancel()
		view, _ := s.viewFor(ctx, c, request)
		return func(r *operation.Ruling, _ In) error { return s.ruleOnConsumer(r, c, request, view) }, nil
	})
}

func (s *Service) ruleOnConsumer(r *operation.Ruling, c *Contract, request consumerRequest, view consumerView) error {
	// An earlier day would claim parking, or take back flat fees, for days that are over.
	if day := request.ValidFrom; day != nil {
		r.NotPast("validFrom", *day, r.Day)
	}
	if day := request.ValidUntil; day != nil && !request.creates() {
		r.NotPast("validUntil", *day, r.Day)
	}
	holder, err := person.Named(r.DB, r.Caller, c.PersonID, "")
	if err != nil {
		return ignoreUserErrors(err)
	}
	checker := consumerCheck{db: r.DB, day: r.Day, contract: c, holder: holder, allowance: s.allowanceOf(holder), request: request, view: view}
	if request.creates() {
		checker.queued, err = countUnfinished(r.DB, c.PersonID, c.ID, s.createConsumer.Name)
		if err := cmp.Or(err, requireMandate(r, holder), s.askAboutConcerns(r, holder)); err != nil {
			return err
		}
	}
	if err := checker.run(); err != nil {
		return err
	}
	for _, reason := range checker.forStaff {
		r.AskStaff(reason.Key, reason.Args...)
	}
	if checker.refusal == nil {
		return nil
	}
	// A write ahead of this one, such as the customer's own block, can still change the answer.
	if ahead, err := countUnfinished(r.DB, c.PersonID, request.to.subject(), ""); ahead > 0 || err != nil {
		return err
	}
	return checker.refusal
}

// askAboutConcerns asks staff if the holder has a concern, except that a company may add
// cars while one of its cards is blocked.
func (s *Service) askAboutConcerns(r *operation.Ruling, holder *person.Person) error {
	reasons, err := s.persons.Concerns(r.DB, holder.ID)
	for _, reason := range reasons {
		if reason.Key != msgCardBlocked || !holder.IsCompany() {
			r.AskStaff(reason.Key, reason.Args...)
		}
	}
	return err
}

// checkBeforeSending applies the rule again to a customer's write, with entervo's current
// data, and returns the consumer as read.
func (s *Service) checkBeforeSending(ctx context.Context, op *operation.Operation, request consumerRequest) (*ConsumerData, error) {
	if authorOf(op) != byCustomer {
		return nil, nil
	}
	c, err := s.contractAt(ctx, request.to)
	if err != nil || c == nil || c.key().number == 0 {
		return nil, err // Sending the write reports what is wrong.
	}
	view, err := s.viewFor(ctx, c, request)
	if errors.Is(err, connectors.ErrNotFound) {
		return nil, nil // Sending reports that too.
	} else if err != nil {
		return nil, err
	}
	if value.OrZero(request.blocked) { // A block is never refused.
		return view.current, nil
	}
	r := s.db.Read(ctx)
	holder, err := person.Named(r, auth.Gateway, c.PersonID, "")
	if err != nil {
		return nil, err
	}
	checker := consumerCheck{db: r, day: value.Today(op.CreatedAt), contract: c, holder: holder, allowance: s.allowanceOf(holder), request: request, view: view}
	if err := cmp.Or(checker.run(), checker.refusal); err != nil || checker.forStaff == nil {
		return view.current, err
	}
	decided, err := task.New(s.db).List(ctx, auth.Gateway,
		task.Filter{Closed: new(true), Kind: []task.Kind{operation.CustomerRequest}, OperationID: &op.ID}, value.Page{First: 1})
	if err != nil {
		return nil, err
	}
	for _, reason := range checker.forStaff {
		if len(decided.Nodes) == 0 || !slices.ContainsFunc(decided.Nodes[0].Reasons, reason.Equal) {
			return nil, value.Refuse(value.Conflict, "", msgNeedsStaff)
		}
	}
	return view.current, nil
}
