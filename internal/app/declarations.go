package app

import (
	"maps"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/declaration"
)

func (a *App) wireDeclarations() {
	endings := map[value.Vendor]declaration.Ending{value.Schleupen: a.Utility.EndStep, value.Entervo: a.Parking.EndStep}
	maps.DeleteFunc(endings, func(vendor value.Vendor, _ declaration.Ending) bool { return !a.config.Vendors()[vendor].On() })
	a.Declarations = declaration.New(declaration.Options{
		Log: a.Log, Engine: a.Operations, Utility: a.Utility, Endings: endings, ParkingNotice: contract.Period{Days: a.config.Notice.ParkingDays},
	})
}
