package credit

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Account is what the user account may buy and send.
type Account struct {
	CurrentInterface      *string
	CurrentKeyListVersion int
	Operations            []string
	Products              []Product
	KeyLists              []KeyList
}

// Product is one that the account may buy.
type Product struct {
	Key  string
	Name *string
	// Online means that a report on file can be bought in some country, and Research that research can be ordered.
	Online, Research bool
	Monitoring, Plus bool
}

// KeyList holds the keys that an element of an operation accepts. A nil Country means all countries.
type KeyList struct {
	Operation string
	Country   *string
	Element   string
	Keys      []*Key
}

// Account returns the cache reference to the account's data, which a logon returns.
func (s *Service) Account(caller auth.Caller) (cache.Ref[string, *Account], error) {
	return s.account.Ref(s.config.UserAccount), s.authorize(caller, auth.Analyst, auth.Agent)
}

func (s *Service) accountSource(c *cache.Cache) *cache.Source[string, *Account] {
	return &cache.Source[string, *Account]{
		Cache: c, Name: "creditreform.account", TTL: time.Hour,
		Tags: func(string) []string { return nil },
		Fetch: func(ctx context.Context, _ string) (*Account, error) {
			ctx, cancel := context.WithTimeout(ctx, s.config.HTTP.Timeout)
			defer cancel()
			logon, err := s.client.Logon(ctx)
			if err != nil {
				return nil, err
			}
			return accountOf(logon), nil
		},
	}
}

func accountOf(logon *creditreform.Account) *Account {
	a := &Account{CurrentInterface: value.OrNil(logon.CurrentInterface), CurrentKeyListVersion: logon.CurrentKeyListVersion}
	for _, service := range logon.Services {
		a.Operations = append(a.Operations, service.Operation)
		a.add(service.Operation, nil, service.Constraints)
		for _, country := range service.Countries {
			a.add(service.Operation, &country.Country.Key, country.Constraints)
		}
	}
	return a
}

func (a *Account) add(operation string, country *string, constraints creditreform.Constraints) {
	for _, list := range constraints.KeyLists {
		keys := KeyList{Operation: operation, Country: country, Element: list.Name}
		for _, allowed := range list.Keys {
			if key := keyOf(allowed.Content); key != nil {
				keys.Keys = append(keys.Keys, key)
			}
		}
		a.KeyLists = append(a.KeyLists, keys)
	}
	if operation == "report" || operation == "order" {
		for _, allowed := range constraints.Keys("producttype") {
			a.addProduct(allowed, operation == "report")
		}
	}
}

func (a *Account) addProduct(allowed creditreform.AllowedKey, online bool) {
	i := slices.IndexFunc(a.Products, func(p Product) bool { return p.Key == allowed.Content.Key })
	if i < 0 {
		i = len(a.Products)
		a.Products = append(a.Products, Product{Key: allowed.Content.Key, Name: value.OrNil(allowed.Content.Designation)})
	}
	p := &a.Products[i]
	p.Online, p.Research = p.Online || online, p.Research || !online
	for _, parameter := range allowed.Parameters {
		switch {
		case parameter.Use == creditreform.UseUnused:
		case parameter.Name == "extendedmonitoring":
			p.Monitoring = true
		case strings.HasSuffix(parameter.Name, "extendedmonitoringplus") && (len(parameter.Values) == 0 || slices.Contains(parameter.Values, "true")):
			p.Plus = true
		}
	}
}
