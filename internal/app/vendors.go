package app

import (
	"context"
	"fmt"

	"github.com/stadttor/stadttor/internal/app/check"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/platform/health"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// vendors has, for each vendor, what builds its service and what `stadttor check` tries.
var vendors = map[value.Vendor]struct {
	wire  func(*App) error
	probe check.Probe
}{
	value.Schleupen:    {(*App).wireSchleupen, check.Schleupen},
	value.Entervo:      {(*App).wireEntervo, check.Entervo},
	value.MediaFinanz:  {(*App).wireMediaFinanz, check.MediaFinanz},
	value.Creditreform: {(*App).wireCreditreform, check.Creditreform},
	value.Micropayment: {(*App).wireMicropayment, check.Micropayment},
}

func (a *App) wireVendors() error {
	for _, vendor := range value.Vendors {
		if err := vendors[vendor].wire(a); err != nil {
			return err
		}
	}
	return nil
}

// Check tries all that a gateway with these settings depends on, and changes nothing.
func Check(ctx context.Context, c *config.Config) []check.Finding {
	probes := map[value.Vendor]check.Probe{}
	for name, vendor := range vendors {
		probes[name] = vendor.probe
	}
	return check.Run(ctx, c, probes)
}

type connector interface {
	health.Client
	Ping(context.Context) error
	Close()
}

// connect makes a vendor's client, or returns nil where the vendor is turned off.
func connect[Config any, Client connector](a *App, vendor value.Vendor, newClient func(Config) (Client, error), c Config) (none Client, err error) {
	if !a.config.Vendors()[vendor].On() {
		return none, nil
	}
	client, err := newClient(c)
	if err != nil {
		return none, fmt.Errorf("%s%s_*: %w", config.Prefix, vendor, err)
	}
	a.clients[vendor] = client
	a.Operations.Connect(vendor, operation.Connection{Address: a.config.AddressOf(vendor), Health: client.Health, Probe: client.Ping})
	a.closers = append(a.closers, func() error { client.Close(); return nil })
	return client, nil
}
