package sandbox

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// seedBatch is how many customers share a transaction.
const seedBatch = 100

// seeding is one customer on their way into a simulator and the gateway's database.
type seeding struct {
	*customer
	tx *event.Tx
}

// daysAgo dates recent things from today, so that they stay recent.
func (s *seeding) daysAgo(days int) time.Time {
	return value.Today(s.tx.Now).AddDays(-days).Start(value.Berlin).Add(9 * time.Hour)
}

func (s *seeding) link(vendor value.Vendor, key string) error {
	_, err := person.AddLink(s.tx, person.Link{Vendor: vendor, Key: key, PersonID: s.person.ID})
	return err
}

// Seed fills the simulators and an empty database with the same customers.
func (s *Sandbox) Seed(ctx context.Context, log *event.Log, persons int) error {
	if filled, err := person.Any(log.DB().Read(ctx)); filled {
		return errors.New("the database holds persons already, and the sandbox seeds only an empty one")
	} else if err != nil {
		return err
	}
	seeds := []func(*seeding) error{seedPerson, seedBills}
	for _, vendor := range Vendors {
		seeds = append(seeds, s.simulated(vendor).seed)
	}
	for start := 0; start < persons; start += seedBatch {
		err := log.Update(ctx, func(tx *event.Tx) error {
			for index := start; index < min(start+seedBatch, persons); index++ {
				one := &seeding{newCustomer(index), tx}
				for _, seed := range seeds {
					if err := seed(one); err != nil {
						return fmt.Errorf("seed customer %s: %w", one.number(), err)
					}
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	if s.past {
		return s.seedPast(ctx, log, persons)
	}
	return nil
}

func seedPerson(s *seeding) error {
	s.person.CreatedAt = s.since().Start(value.Berlin)
	s.account.CreatedAt = s.person.CreatedAt
	email := &person.Contact{
		ID: s.id(person.ContactPrefix, ""), PersonID: s.person.ID, Kind: person.Email, Value: "kunde" + s.number() + "@example.org", CreatedAt: s.person.CreatedAt,
	}
	return errors.Join(person.Insert(s.tx, &s.person), person.InsertAddress(s.tx, &s.address),
		person.InsertBankAccount(s.tx, &s.account), person.InsertContact(s.tx, email))
}
