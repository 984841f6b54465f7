package model

import (
	"github.com/stadttor/stadttor/internal/domain/utility"
)

// The types of utility.graphqls.
type (
	UtilityContract            = utility.Contract
	Division                   = utility.Division
	Tariff                     = utility.Tariff
	RegisterPrice              = utility.RegisterPrice
	UpcomingTariff             = utility.UpcomingTariff
	UpcomingInstalment         = utility.UpcomingInstalment
	MarketMessage              = utility.MarketMessage
	MarketAnswer               = utility.MarketAnswer
	InstalmentCalculation      = utility.Calculation
	ChangeInstalmentInput      = utility.ChangeInstalmentInput
	BillingFieldInput          = utility.BillingField
	ChangeTariffInput          = utility.ChangeTariffInput
	EndUtilityContractInput    = utility.EndContractInput
	PreviousSupplierInput      = utility.PreviousSupplier
	CreateUtilityContractInput = utility.CreateContractInput
)
