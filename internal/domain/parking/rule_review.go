package parking

import (
	"slices"
	"strconv"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgBlockedByStaff = value.NewMessage("parking.staffsBlock",
		"Customer service has blocked this card. Please get in touch with them.", "Der Kundenservice hat diese Karte gesperrt. Bitte wenden Sie sich an ihn.")
	msgMarkedByStaff = value.NewMessage("parking.staffsMark",
		"Customer service has marked this card for deletion. Please get in touch with them.", "Der Kundenservice hat diese Karte zum Löschen vorgemerkt. Bitte wenden Sie sich an ihn.")
	msgHasBegun = value.NewMessage("parking.hasBegun",
		"This card has been valid since {0}, so its first day stays.", "Diese Karte gilt seit dem {0}; ihr erster Tag bleibt daher.")

	msgBeyondStaffLimit = value.NewMessage("parking.beyondStaffsDay",
		"The card would be valid beyond {0}, a day that the customer did not set.", "Die Karte würde über den {0} hinaus gelten; diesen Tag hat nicht der Kunde festgelegt.")
	msgExpiredCard = value.NewMessage("parking.expiredCard",
		"The card expired on {0}.", "Die Karte ist am {0} abgelaufen.")
	msgStaffProfile = value.NewMessage("parking.staffsProfile",
		"The card has the profile {0}, which only staff give out.", "Die Karte hat das Profil {0}, das nur Mitarbeitende vergeben.")
	msgManyConsumers = value.NewMessage("parking.manyConsumers",
		"The contract would have more than {0} consumers.", "Der Vertrag hätte mehr als {0} Teilnehmer.")
	msgPlateTaken = value.NewMessage("parking.plateTaken",
		"The plate {0} is on parking contract {1}, which is not this customer's.", "Das Kennzeichen {0} steht im Parkvertrag {1}, der nicht diesem Kunden gehört.")
	msgPlateLimited = value.NewMessage("parking.plateLimited",
		"The plate {0} is on a card of contract {1} that staff have limited: by a block, a mark, its days or its profile.",
		"Das Kennzeichen {0} steht auf einer Karte des Vertrags {1}, die Mitarbeitende beschränkt haben: durch Sperre, Vormerkung, Laufzeit oder Profil.")
	msgCardLimited = value.NewMessage("parking.cardLimited",
		"The plate {0} would leave a card whose days or profile staff have limited, and could then go on another.",
		"Das Kennzeichen {0} würde von einer Karte entfernt, deren Laufzeit oder Profil Mitarbeitende beschränkt haben, und könnte dann auf eine andere gesetzt werden.")
	msgPlateUnclear = value.NewMessage("parking.plateUnclear",
		"So many plates contain {0} that it could not be checked whether someone else has it.",
		"So viele Kennzeichen enthalten {0}, dass nicht geprüft werden konnte, ob es jemand anderem gehört.")
)

// consumerCheck checks a customer's request against entervo's data. It runs when the
// request is made, and again when it is sent.
type consumerCheck struct {
	db        db.Reader
	day       value.Date
	contract  *Contract
	holder    *person.Person
	allowance Allowance
	request   consumerRequest
	view      consumerView
	// queued counts the new consumers that entervo does not list yet.
	queued int

	refusal  error
	forStaff []task.Reason
}

func (r *consumerCheck) askStaff(message value.Message, args ...string) {
	r.forStaff = append(r.forStaff, task.Because(message, args...)...)
}

// standing returns a contract's status and days as just read from entervo, or else as stored.
func (r *consumerCheck) standing(c *Contract) contract.Standing {
	if standing, read := r.view.standings[c.key().number]; read {
		return standing
	}
	return c.LastSeen
}

func (r *consumerCheck) run() error {
	for _, use := range r.view.newPlates {
		if err := r.checkPlate(use); err != nil {
			return err
		}
	}
	if r.request.creates() {
		return r.checkNew()
	}
	if r.view.current == nil {
		return nil
	}
	o, err := originOf(r.db, r.request.to)
	r.checkFlags(*r.view.current, o)
	r.checkDays(*r.view.current, o)
	r.checkProfile(r.view.current.Profile)
	if r.limitedByStaff(r.contract, *r.view.current, o) {
		for _, plate := range r.request.freedPlates(*r.view.current) {
			r.askStaff(msgCardLimited, plate)
		}
	}
	return err
}

func (c ConsumerData) expiredBy(day value.Date) bool { return !inOrder(&day, c.ValidUntil) }

func (r *consumerCheck) checkNew() error {
	valid := slices.DeleteFunc(slices.Clone(r.view.others), func(c ConsumerData) bool { return c.expiredBy(r.day) })
	if len(valid)+r.queued >= r.allowance.Consumers {
		r.askStaff(msgManyConsumers, strconv.Itoa(r.allowance.Consumers))
	}
	if r.holder.IsCompany() {
		return nil
	}
	// In a household, a new card would take the blocked one's place.
	blocked, err := hasCardBlockedByStaff(r.db, r.contract.ID, valid, r.day)
	if blocked {
		r.askStaff(msgCardBlocked)
	}
	return err
}

func hasCardBlockedByStaff(r db.Reader, contractID value.ID, consumers []ConsumerData, day value.Date) (bool, error) {
	for _, consumer := range consumers {
		if !consumer.Blocked || consumer.expiredBy(day) {
			continue
		}
		if o, err := originOf(r, target{contractID, consumer.Number}); err != nil || o.blockedByStaff(consumer) {
			return true, err
		}
	}
	return false, nil
}

// checkFlags refuses to undo a block or mark by staff. It also refuses to free such a card's
// plates, which could move to another card.
func (r *consumerCheck) checkFlags(current ConsumerData, o *origin) {
	blocked, marked := r.request.blocked, r.request.MarkedForDeletion
	dropsPlate := len(r.request.freedPlates(current)) > 0
	switch byStaff := o.blockedByStaff(current); {
	case byStaff && blocked != nil && !*blocked:
		r.refusal = value.Refuse(value.Conflict, "blocked", msgBlockedByStaff)
	case byStaff && value.OrZero(marked):
		r.refusal = value.Refuse(value.Conflict, "marked", msgBlockedByStaff)
	case byStaff && dropsPlate:
		r.refusal = value.Refuse(value.Conflict, "licencePlates", msgBlockedByStaff)
	case r.standing(r.contract).Status == contract.Blocked && dropsPlate && marked != nil:
		r.refusal = value.Refuse(value.Conflict, "marked", msgBlockedByStaff)
	case r.standing(r.contract).Status == contract.Blocked && dropsPlate:
		r.refusal = value.Refuse(value.Conflict, "licencePlates", msgBlockedByStaff)
	case o.markedByStaff(current) && marked != nil && !*marked:
		r.refusal = value.Refuse(value.Conflict, "marked", msgMarkedByStaff)
	case o.markedByStaff(current) && dropsPlate:
		r.refusal = value.Refuse(value.Conflict, "licencePlates", msgMarkedByStaff)
	}
}

func (r *consumerCheck) checkDays(current ConsumerData, o *origin) {
	if from := r.request.ValidFrom; from != nil && *from != value.OrZero(current.ValidFrom) {
		if limit := o.firstDay.staffLimit(current.ValidFrom); !inOrder(&r.day, current.ValidFrom) {
			r.refusal = value.Refuse(value.Conflict, "validFrom", msgHasBegun, current.ValidFrom.String())
		} else if !inOrder(limit, from) {
			r.askStaff(msgBeyondStaffLimit, limit.String())
		}
	}
	if until := r.request.ValidUntil; !inOrder(until, current.ValidUntil) {
		if limit := o.lastDay.staffLimit(current.ValidUntil); !inOrder(until, limit) {
			r.askStaff(msgBeyondStaffLimit, limit.String())
		} else if current.expiredBy(r.day) {
			r.askStaff(msgExpiredCard, current.ValidUntil.String())
		}
	}
}

func (r *consumerCheck) checkProfile(current *Profile) {
	if wanted := r.request.Profile; wanted != nil && r.isStaffProfile(current) && *wanted != current.Number {
		r.askStaff(msgStaffProfile, strconv.Itoa(current.Number))
	}
}

// isStaffProfile reports whether customers can choose profiles, but not this one.
func (r *consumerCheck) isStaffProfile(profile *Profile) bool {
	return profile != nil && len(r.view.offered) > 0 &&
		!slices.ContainsFunc(r.view.offered, func(p *Profile) bool { return p.Number == profile.Number })
}

// limitedByStaff reports whether staff have given a card an earlier last day or a later first day than
// its contract has, or a profile of their own. Its plates would escape that limit on another card.
func (r *consumerCheck) limitedByStaff(c *Contract, card ConsumerData, o *origin) bool {
	first, last := o.firstDay.staffLimit(card.ValidFrom), o.lastDay.staffLimit(card.ValidUntil)
	startsLate := !inOrder(first, &r.day) && !inOrder(first, r.standing(c).ValidFrom)
	return startsLate || !inOrder(r.standing(c).ValidUntil, last) || r.isStaffProfile(card.Profile)
}

func (r *consumerCheck) checkPlate(use plateUse) error {
	if use.incomplete {
		r.askStaff(msgPlateUnclear, use.plate)
	}
	contracts, err := linkedContracts(r.db, use.holders, func(h plateHolder) int { return h.contractNumber })
	if err != nil {
		return err
	}
	for _, holder := range use.holders {
		c, number := contracts[holder.contractNumber], strconv.Itoa(holder.contractNumber)
		if c == nil || c.PersonID != r.holder.ID {
			if !holder.expiredBy(r.day) {
				r.askStaff(msgPlateTaken, use.plate, number)
			}
			continue
		}
		o, err := originOf(r.db, target{c.ID, holder.Number})
		if err != nil {
			return err
		}
		if r.limitedByStaff(c, holder.ConsumerData, o) || o.blockedByStaff(holder.ConsumerData) || o.markedByStaff(holder.ConsumerData) || r.standing(c).Status == contract.Blocked {
			r.askStaff(msgPlateLimited, use.plate, number)
		}
	}
	return nil
}
