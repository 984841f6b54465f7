package app

import (
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (a *App) wireEntervo() error {
	settings := a.config.Entervo
	client, err := connect(a, value.Entervo, entervo.New, settings.Client())
	if err != nil {
		return err
	}
	a.Parking = parking.New(parking.Options{
		Log: a.Log, Engine: a.Operations, Cache: a.Cache, Client: client, TTL: settings.CacheTTL, Currency: settings.Currency,
		PayStatuses: parking.PayStatuses{Open: settings.PayStatusOpen, Paid: settings.PayStatusPaid},
		PaymentDays: settings.PaymentDays, Persons: a.Persons,
		Household: parking.Allowance{Contracts: settings.HouseholdContracts, Consumers: settings.HouseholdConsumers},
		Fleet:     parking.Allowance{Contracts: settings.FleetContracts, Consumers: settings.FleetConsumers},
	})
	a.Persons.AddVendorMirror(value.Entervo, a.Parking.MirrorPerson)
	a.Persons.AddConcern(parking.Blocks)
	a.Links.Register(parking.InvoicePrefix, a.Parking.OpenPDF)
	return nil
}
