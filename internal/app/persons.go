package app

import (
	"context"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/lookup"
	"github.com/stadttor/stadttor/internal/workflow/merging"
)

// wirePersons connects the search for persons, and their merging, to the other domains.
func (a *App) wirePersons() {
	a.Persons.AddFinder(lookup.ByMeter(a.DB))
	a.Persons.AddFinder(func(ctx context.Context, caller auth.Caller, text string) ([]value.ID, error) {
		return a.Parking.PersonsWithPlate(ctx, caller, text)
	})
	a.Merging = merging.New(a.DB, a.Operations, a.Persons, a.Logins)
}
