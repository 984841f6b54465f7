package app

import (
	"maps"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/declaration"
)

func (a *App) wireDeclarations() {
	endings := map[value.Vendor]declaration.Ending{
		value.Schleupen: {NoticeDays: a.config.Notice.UtilityDays, Step: a.Utility.EndStep},
		value.Entervo:   {NoticeDays: a.config.Notice.ParkingDays, Step: a.Parking.EndStep},
	}
	maps.DeleteFunc(endings, func(vendor value.Vendor, _ declaration.Ending) bool { return !a.config.Vendors()[vendor].On() })
	a.Declarations = declaration.New(a.Log, a.Operations, endings)
}
