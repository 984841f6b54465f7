package app

import (
	"fmt"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (a *App) wireSchleupen() error {
	settings := a.config.Schleupen
	client, err := connect(a, value.Schleupen, schleupen.New, settings.Client())
	if err != nil {
		return err
	}
	catalogue, err := utility.ParseCatalogue(settings.Tariffs)
	if err != nil {
		return fmt.Errorf("%sSCHLEUPEN_TARIFFS: %w", config.Prefix, err)
	}
	a.Utility = utility.New(utility.Options{
		DB: a.DB, Engine: a.Operations, Persons: a.Persons, Client: client, Catalogue: catalogue, ClerkWait: settings.ClerkWait,
		Origin:           schleupen.Origin{Name: settings.Origin, Version: settings.OriginVersion},
		Codes:            utility.Codes{Termination: settings.TerminationReason, FinalReading: settings.FinalReadingCode},
		Notice:           contract.Period{Days: a.config.Notice.UtilityDays},
		InstalmentLimits: utility.InstalmentLimits{Decrease: int64(settings.InstalmentDecrease), Increase: int64(settings.InstalmentIncrease)},
		TrendFactor:      settings.ReadingFactor,
		ContactCodes: map[person.ContactKind]string{
			person.Email: settings.EmailCode, person.Phone: settings.PhoneCode, person.Mobile: settings.MobileCode, person.Fax: settings.FaxCode,
		},
	})
	a.Persons.AddVendorMirror(value.Schleupen, a.Utility.MirrorPerson)
	if client != nil {
		a.watchers = append(a.watchers, a.Utility.Watcher())
	}
	return nil
}
