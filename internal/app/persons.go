package app

import (
	"context"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/lookup"
	"github.com/stadttor/stadttor/internal/workflow/merging"
)

// wirePersons gives persons what lies in other packages: finding them, and merging them.
func (a *App) wirePersons() {
	a.Persons.AddFinder(lookup.ByMeter(a.DB))
	a.Persons.AddFinder(func(ctx context.Context, caller auth.Caller, text string) ([]value.ID, error) {
		return a.Parking.PersonsWithPlate(ctx, caller, text)
	})
	a.Merging = merging.New(a.DB, a.Operations, a.Persons, a.Logins)
}
