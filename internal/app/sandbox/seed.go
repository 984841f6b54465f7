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

// customerSeed is a customer who is being seeded, with the transaction that stores them.
type customerSeed struct {
	*customer
	tx *event.Tx
}

// daysAgo returns 09:00 in Berlin, that many days before today.
func (s *customerSeed) daysAgo(days int) time.Time {
	return value.Today(s.tx.Now).AddDays(-days).Start(value.Berlin).Add(9 * time.Hour)
}

func (s *customerSeed) link(vendor value.Vendor, key string) error {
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
	seeds := []func(*customerSeed) error{seedPerson, seedBills}
	for _, vendor := range Vendors {
		seeds = append(seeds, s.simulator(vendor).seed)
	}
	for start := 0; start < persons; start += seedBatch {
		err := log.Update(ctx, func(tx *event.Tx) error {
			for index := start; index < min(start+seedBatch, persons); index++ {
				one := &customerSeed{newCustomer(index), tx}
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
		return s.seedHistory(ctx, log, persons)
	}
	return nil
}

func seedPerson(s *customerSeed) error {
	s.person.CreatedAt = s.since().Start(value.Berlin)
	s.account.CreatedAt = s.person.CreatedAt
	email := &person.Contact{
		ID: s.id(person.ContactPrefix, ""), PersonID: s.person.ID, Kind: person.Email, Value: "kunde" + s.number() + "@example.org", CreatedAt: s.person.CreatedAt,
	}
	return errors.Join(person.Insert(s.tx, &s.person), person.InsertAddress(s.tx, &s.address),
		person.InsertBankAccount(s.tx, &s.account), person.InsertContact(s.tx, email))
}
