package sim

import (
	"slices"
	"strconv"
)

// firstID is where the simulator's own keys start, well above those of seeds.
const firstID = 90_000_001

// records is the tenant's database.
type records struct {
	persons      map[int64]*Person
	contracts    map[string]*Contract
	units        map[int64]*BillingUnit
	unitsOf      map[int64][]int64 // by PIN
	supplyPoints map[int64]*SupplyPoint
	meters       map[string]*Meter
	bookings     map[int64]*Booking
	lastID       int64
}

func newRecords() records {
	return records{
		persons: map[int64]*Person{}, contracts: map[string]*Contract{}, units: map[int64]*BillingUnit{},
		supplyPoints: map[int64]*SupplyPoint{}, meters: map[string]*Meter{}, bookings: map[int64]*Booking{},
		unitsOf: map[int64][]int64{}, lastID: firstID - 1,
	}
}

// id returns the given id, or a new one for 0.
func (r *records) id(given int64) int64 {
	if given == 0 {
		given = r.lastID + 1
	}
	r.lastID = max(r.lastID, given)
	return given
}

func (r *records) storePerson(person Person) *Person {
	person = person.clone()
	person.PIN = r.id(person.PIN)
	for i := range person.Addresses {
		person.Addresses[i].ID = r.id(person.Addresses[i].ID)
	}
	for i := range person.Contacts {
		person.Contacts[i].ID = r.id(person.Contacts[i].ID)
	}
	r.persons[person.PIN] = &person
	return &person
}

func (r *records) storeContract(contract Contract) *Contract {
	for contract.Number == "" {
		if number := strconv.FormatInt(r.id(0), 10); r.contracts[number] == nil {
			contract.Number = number
		}
	}
	contract.BillingUnit, contract.SupplyPoint = r.id(contract.BillingUnit), r.id(contract.SupplyPoint)
	if r.units[contract.BillingUnit] == nil {
		r.units[contract.BillingUnit] = &BillingUnit{ID: contract.BillingUnit, PIN: contract.PIN}
		r.unitsOf[contract.PIN] = append(r.unitsOf[contract.PIN], contract.BillingUnit)
	}
	if r.supplyPoints[contract.SupplyPoint] == nil {
		r.supplyPoints[contract.SupplyPoint] = &SupplyPoint{ID: contract.SupplyPoint}
	}
	if contract.MeterNumber != "" && r.meters[contract.MeterNumber] == nil {
		r.meters[contract.MeterNumber] = &Meter{Number: contract.MeterNumber, Division: contract.Division}
	}
	r.contracts[contract.Number] = &contract
	return &contract
}

// AddPerson seeds a person, and returns them with every key that was 0 filled in.
func (s *Simulator) AddPerson(person Person) Person {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.storePerson(person).clone()
}

// AddContract seeds a contract, and its billing unit, supply point and meter
// where they are new. It returns it with every key that was empty filled in.
func (s *Simulator) AddContract(contract Contract) Contract {
	s.mu.Lock()
	defer s.mu.Unlock()
	return *s.storeContract(contract)
}

// AddMeter seeds a meter, in place of any with its number.
func (s *Simulator) AddMeter(meter Meter) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.meters[meter.Number] = new(meter.clone())
}

// AddBooking seeds a booking.
func (s *Simulator) AddBooking(booking Booking) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.bookings[booking.ID] = &booking
}

// Person returns a copy of a person.
func (s *Simulator) Person(pin int64) (Person, bool) { return view(s, s.persons, pin, Person.clone) }

// Contract returns a copy of a contract.
func (s *Simulator) Contract(number string) (Contract, bool) {
	return view(s, s.contracts, number, same)
}

// BillingUnit returns a copy of a billing unit.
func (s *Simulator) BillingUnit(id int64) (BillingUnit, bool) {
	return view(s, s.units, id, BillingUnit.clone)
}

// SupplyPoint returns a copy of a supply point.
func (s *Simulator) SupplyPoint(id int64) (SupplyPoint, bool) {
	return view(s, s.supplyPoints, id, same)
}

// Meter returns a copy of a meter.
func (s *Simulator) Meter(number string) (Meter, bool) { return view(s, s.meters, number, Meter.clone) }

// Booking returns a copy of a booking.
func (s *Simulator) Booking(id int64) (Booking, bool) { return view(s, s.bookings, id, same) }

func view[K comparable, T any](s *Simulator, in map[K]*T, key K, clone func(T) T) (copied T, ok bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if found := in[key]; found != nil {
		return clone(*found), true
	}
	return copied, false
}

func same[T any](value T) T { return value }

func (p Person) clone() Person {
	p.Addresses, p.Contacts, p.BankAccounts = slices.Clone(p.Addresses), slices.Clone(p.Contacts), slices.Clone(p.BankAccounts)
	if p.MarketingConsent != nil {
		p.MarketingConsent = new(*p.MarketingConsent)
	}
	return p
}

func (u BillingUnit) clone() BillingUnit {
	u.BankAccounts = slices.Clone(u.BankAccounts)
	return u
}

func (m Meter) clone() Meter {
	m.Registers, m.Readings = slices.Clone(m.Registers), slices.Clone(m.Readings)
	return m
}
