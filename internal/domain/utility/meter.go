package utility

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The id prefixes of meters, registers and readings.
const (
	MeterPrefix    value.Prefix = "mtr"
	RegisterPrefix value.Prefix = "reg"
	readingPrefix  value.Prefix = "rdg"
)

// Meter is a device as one contract uses it.
type Meter struct {
	ID         value.ID
	ContractID value.ID
	Number     string
	// Removed is set once an import no longer lists it.
	Removed bool
}

// Register is one counter of a meter.
type Register struct {
	ID value.ID
	RegisterInfo

	contractID, meterID value.ID
	position            int
}

// RegisterInfo describes a register. Unless it is its meter's only one, it needs an OBIS code or a number.
type RegisterInfo struct {
	OBISCode, Number, Unit *string
	// Digits counts those before the point.
	Digits *int
}

// IsNode marks Meter as a value.Node.
func (*Meter) IsNode() {}

// IsNode marks Register as a value.Node.
func (*Register) IsNode() {}

// ReadingStatus is the state of a reading.
type ReadingStatus string

// The statuses.
const (
	ReadingPending   ReadingStatus = "PENDING"
	ReadingSubmitted ReadingStatus = "SUBMITTED"
	ReadingImported  ReadingStatus = "IMPORTED"
	ReadingRejected  ReadingStatus = "REJECTED"
	ReadingReplaced  ReadingStatus = "REPLACED"
)

// validReadings matches the readings that Schleupen has, or is about to get.
var validReadings = db.In("status", []ReadingStatus{ReadingPending, ReadingSubmitted, ReadingImported})

// Reading is what a register showed at one time.
type Reading struct {
	Value  value.Decimal
	ReadAt time.Time
	Status ReadingStatus
	// Estimated is set where nobody read the meter.
	Estimated bool

	id, contractID, registerID value.ID
	byCustomer                 bool
}

var (
	meters = db.NewTable("meters", func(m *Meter) []db.Column {
		return []db.Column{db.Col("id", &m.ID), db.Col("contract_id", &m.ContractID), db.Col("number", &m.Number), db.Col("removed", &m.Removed)}
	})
	registers = db.NewTable("registers", func(r *Register) []db.Column {
		return []db.Column{
			db.Col("id", &r.ID),
			db.Col("contract_id", &r.contractID),
			db.Col("meter_id", &r.meterID),
			db.Col("position", &r.position),
			db.Col("obis_code", &r.OBISCode),
			db.Col("number", &r.Number),
			db.Col("unit", &r.Unit),
			db.Col("digits", &r.Digits),
		}
	})
	readings = db.NewTable("readings", func(r *Reading) []db.Column {
		return []db.Column{
			db.Col("id", &r.id),
			db.Col("contract_id", &r.contractID),
			db.Col("register_id", &r.registerID),
			db.Col("value", &r.Value),
			db.Col("read_at", &r.ReadAt),
			db.Col("status", &r.Status),
			db.Col("estimated", &r.Estimated),
			db.Col("by_customer", &r.byCustomer),
		}
	})
)

// Meters returns each contract's meters, by number.
func (s *Service) Meters(ctx context.Context, caller auth.Caller, contracts []value.ID) (map[value.ID][]*Meter, error) {
	return db.GroupsBy(s.db.Read(ctx), meters, "contract_id", contracts, contract.OwnedBy(caller), db.Asc("number"))
}

// MetersByIDs returns those of the meters that the caller may see.
func (s *Service) MetersByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Meter, error) {
	return db.ByKeys(s.db.Read(ctx), meters, ids, s.ifConfigured(contract.OwnedBy(caller)))
}

// Registers returns each meter's registers.
func (s *Service) Registers(ctx context.Context, caller auth.Caller, meterIDs []value.ID) (map[value.ID][]*Register, error) {
	return db.GroupsBy(s.db.Read(ctx), registers, "meter_id", meterIDs, contract.OwnedBy(caller), db.Asc("position"))
}

// RegistersByIDs returns those of the registers that the caller may see.
func (s *Service) RegistersByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Register, error) {
	return db.ByKeys(s.db.Read(ctx), registers, ids, s.ifConfigured(contract.OwnedBy(caller)))
}

// Readings returns each register's readings, the latest first.
func (s *Service) Readings(ctx context.Context, caller auth.Caller, registerIDs []value.ID, page value.Page) (map[value.ID]*value.Connection[*Reading], error) {
	return db.PagesBy(ctx, s.db, readings, "register_id", registerIDs, contract.OwnedBy(caller), db.Desc("read_at"), page)
}

// LastReadings returns each register's latest valid reading.
func (s *Service) LastReadings(ctx context.Context, caller auth.Caller, registerIDs []value.ID) (map[value.ID]*Reading, error) {
	pages, err := db.PagesBy(ctx, s.db, readings, "register_id", registerIDs, db.And(contract.OwnedBy(caller), validReadings), db.Desc("read_at"), value.Page{First: 1})
	last := make(map[value.ID]*Reading, len(pages))
	for id, page := range pages {
		if len(page.Nodes) > 0 {
			last[id] = page.Nodes[0]
		}
	}
	return last, err
}
