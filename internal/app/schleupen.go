package app

import (
	"fmt"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/app/config"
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
		DB: a.DB, Engine: a.Operations, Client: client, Catalogue: catalogue, ClerkWait: settings.ClerkWait,
		Origin: schleupen.Origin{Name: settings.Origin, Version: settings.OriginVersion},
		ContactCodes: map[person.ContactKind]string{
			person.Email: settings.EmailCode, person.Phone: settings.PhoneCode, person.Mobile: settings.MobileCode, person.Fax: settings.FaxCode,
		},
	})
	a.Persons.AddMirror(a.Utility.MirrorPerson)
	return nil
}
