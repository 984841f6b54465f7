package utility

import (
	"cmp"
	"context"
	"strconv"
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// SupplyPointPrefix marks supply points' ids.
const SupplyPointPrefix value.Prefix = "spt"

var msgPointNumberUnknown = value.NewMessage("utility.pointUnnamed", "Schleupen's number of this supply point is not known until the next import.",
	"Die Nummer dieser Abnahmestelle in Schleupen ist erst nach dem nächsten Import bekannt.")

// SupplyPoint is a place that is supplied. It stays when its tenants change.
type SupplyPoint struct {
	ID      value.ID
	Address *person.AddressInput
	OwnerID value.ID
	// ConfirmedAt is when Schleupen last confirmed a change of its owner.
	ConfirmedAt *time.Time

	number *int64
}

// IsNode marks SupplyPoint as a value.Node.
func (*SupplyPoint) IsNode() {}

// Number is Schleupen's id, if it is known.
func (p *SupplyPoint) Number() *string {
	if p.number == nil {
		return nil
	}
	return new(strconv.FormatInt(*p.number, 10))
}

var supplyPoints = db.NewTable("supply_points", func(p *SupplyPoint) []db.Column {
	return []db.Column{
		db.Col("id", &p.ID),
		db.Col("number", &p.number),
		db.JSON("address", &p.Address),
		db.Blank("owner_id", &p.OwnerID),
		db.Col("confirmed_at", &p.ConfirmedAt),
	}
})

// SupplyAddress returns where a contract supplies, or nil where that is not known.
func SupplyAddress(r db.Reader, contractID value.ID) (*person.AddressInput, error) {
	point, err := supplyPoints.Find(r, db.Within("id", "utility_terms", "supply_point_id", db.Eq("contract_id", contractID)))
	return value.OrZero(point).Address, err
}

func suppliedTo(caller auth.Caller) db.Cond {
	return db.Within("id", "utility_terms", "supply_point_id", contract.OwnedBy(caller))
}

// SupplyPointsByIDs returns those of the supply points at which the caller may see a contract.
func (s *Service) SupplyPointsByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*SupplyPoint, error) {
	return db.ByKeys(s.db.Read(ctx), supplyPoints, ids, s.ifConfigured(suppliedTo(caller)))
}

type (
	pointKey struct {
		SupplyPoint int64 `json:"supplyPoint"`
	}
	ownerChange struct {
		pointKey
		PersonID value.ID `json:"personId"`
		PIN      int64    `json:"pin"`
		Address  int64    `json:"address"`
	}
)

// SetOwnerInput names a supply point's owner by one of their addresses.
type SetOwnerInput struct {
	SupplyPointID, AddressID value.ID
	AddressNumber            *string
}

// SetOwner sets or replaces an owner in Schleupen.
func (s *Service) SetOwner(ctx context.Context, caller auth.Caller, in SetOwnerInput, key string) (*operation.Operation, error) {
	return changePoint(ctx, s, mutation{"setSupplyPointOwner", key, caller, true}, in, in.SupplyPointID, func(tx *event.Tx, check value.Check, point pointKey) (step operation.Step, err error) {
		address, err := person.NamedAddress(tx, caller, in.AddressID, "addressId")
		if err != nil {
			return step, err
		}
		number, err := keyOf(tx, address.ID)
		if err != nil {
			return step, err
		}
		number = cmp.Or(value.OrZero(in.AddressNumber), number)
		check.Require(number != "", "addressNumber")
		change := ownerChange{pointKey: point, PersonID: address.PersonID, Address: parseNumber(check, "addressNumber", number)}
		change.PIN, err = requirePIN(tx, check, "addressId", address.PersonID)
		return s.setOwner.Step(change), err
	})
}

// RemoveOwnerInput names the supply point.
type RemoveOwnerInput struct{ SupplyPointID value.ID }

// RemoveOwner removes an owner in Schleupen, even one that the gateway has not seen.
func (s *Service) RemoveOwner(ctx context.Context, caller auth.Caller, in RemoveOwnerInput, key string) (*operation.Operation, error) {
	return changePoint(ctx, s, mutation{"removeSupplyPointOwner", key, caller, true}, in, in.SupplyPointID, func(_ *event.Tx, _ value.Check, point pointKey) (operation.Step, error) {
		return s.removeOwner.Step(point), nil
	})
}

func changePoint[Input any](ctx context.Context, s *Service, m mutation, in Input, id value.ID, plan func(*event.Tx, value.Check, pointKey) (operation.Step, error)) (*operation.Operation, error) {
	return submit(ctx, s, m, in, func(tx *event.Tx, check value.Check) (operation.Plan, error) {
		point, err := findForInput(tx, supplyPoints, id, suppliedTo(m.caller), "supplyPointId")
		if err != nil {
			return operation.Plan{}, err
		}
		if point.number == nil {
			check.Fail(value.Conflict, "supplyPointId", msgPointNumberUnknown)
		}
		step, err := plan(tx, check, pointKey{value.OrZero(point.number)})
		step.StaffOnly = true
		return planOf("", point.ID, step), err
	})
}

func (s *Service) registerOwners() {
	s.setOwner = operation.Register(s.engine, &operation.Kind[ownerChange, writeResult]{
		Name:   "schleupen.setOwner",
		Vendor: value.Schleupen,
		Send: func(ctx context.Context, w *operation.Write[ownerChange, writeResult]) (operation.Verdict, error) {
			return w.Out.record(s.client.SetOwner(ctx, w.In.SupplyPoint, schleupen.Owner{PIN: w.In.PIN, AddressID: w.In.Address}))
		},
		Follow:     followStatus[ownerChange](s),
		Repeatable: true,
		Apply: func(tx *event.Tx, w *operation.Write[ownerChange, writeResult]) error {
			return storeOwner(tx, w.Op.SubjectID, w.In.PersonID)
		},
	})
	s.removeOwner = operation.Register(s.engine, &operation.Kind[pointKey, writeResult]{
		Name:   "schleupen.removeOwner",
		Vendor: value.Schleupen,
		Send: func(ctx context.Context, w *operation.Write[pointKey, writeResult]) (operation.Verdict, error) {
			return w.Out.record(s.client.RemoveOwner(ctx, w.In.SupplyPoint))
		},
		Follow:     followStatus[pointKey](s),
		Repeatable: true,
		Apply: func(tx *event.Tx, w *operation.Write[pointKey, writeResult]) error {
			return storeOwner(tx, w.Op.SubjectID, "")
		},
	})
}

func storeOwner(tx *event.Tx, id, owner value.ID) error {
	if err := tx.Exec(`UPDATE supply_points SET owner_id = ?, confirmed_at = ? WHERE id = ?`, value.OrNil(owner), tx.Now, id); err != nil {
		return err
	}
	return emitChanged(tx, "supply_point_id", id, true)
}
