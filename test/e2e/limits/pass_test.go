//go:build unix

package limits_test

import (
	"testing"

	"github.com/99designs/gqlgen/graphql/introspection"

	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/web"
)

const analysis = `{ persons(first: 500) { nodes {
	id customerNumber displayName addresses { postalCode city }
	contracts { nodes {
		id vendor number status validFrom validUntil
		... on UtilityContract { division { code } tariff { code name } instalment { amount currency } }
		... on ParkingContract { name }
	} }
	claims { nodes { id fileNumber principal { amount } status { phase text } account { outstanding { amount currency } } } }
} pageInfo { hasNextPage endCursor } } }`

func TestWhatRealClientsSendPassesTheDefaults(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Persons: 500})
	for _, send := range transports {
		schema := answered(t, send(at(r.Gateway, r.Customer("10001")), t, query(introspection.Query)))
		rig.Equal(t, len(schema.Get("__schema.types").List()), len(rig.Schema.Types))

		overview := request{Query: web.Examples()[0].Query, Variables: vars{"customer": "10001"}}
		answered(t, send(at(r.Gateway, r.Agent()), t, overview)).Get("person.customerNumber").Is(`"10001"`)
	}
	rig.Equal(t, len(r.Analyst().Query(analysis, nil).Get("persons.nodes").List()), 500)
}
