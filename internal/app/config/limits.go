package config

import (
	"net/url"
	"reflect"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
)

// decimalDigits is the most digits that the Decimal scalar can parse.
const decimalDigits = 42

// Limits bounds what one request and one caller may ask for.
type Limits struct {
	BodyBytes          int `env:"MAX_BODY_BYTES" envDefault:"1048576" doc:"The size of a POST body, a GET query string or a WebSocket message."`
	JSONValues         int `env:"MAX_JSON_VALUES" envDefault:"15000" doc:"The JSON values in a request."`
	Tokens             int `env:"MAX_TOKENS" envDefault:"15000" doc:"The tokens in a document."`
	NameLength         int `env:"MAX_NAME_LENGTH" envDefault:"256" doc:"The length of a name, an alias or a label."`
	Selections         int `env:"MAX_SELECTIONS" envDefault:"20000" doc:"The fields, fragments, directives and argument values in a document, with its fragments written out."`
	Overlaps           int `env:"MAX_OVERLAPS" envDefault:"20000" doc:"The pairs of fields or fragments that meet at one place in the answer, and so must be compared."`
	Depth              int `env:"MAX_DEPTH" envDefault:"20" doc:"How deep fields, fragments or argument values nest."`
	IntrospectionDepth int `env:"MAX_INTROSPECTION_DEPTH" envDefault:"2" doc:"How deep fields, inputFields, interfaces and possibleTypes nest in introspection."`
	Aliases            int `env:"MAX_ALIASES" envDefault:"100" doc:"The aliases in an operation."`
	Mutations          int `env:"MAX_MUTATIONS" envDefault:"20" doc:"The mutations that one request runs."`
	PageSize           int `env:"MAX_PAGE_SIZE" envDefault:"500" doc:"The greatest value of first."`
	DecimalDigits      int `env:"MAX_DECIMAL_DIGITS" envDefault:"40" doc:"The digits of a Decimal; 42 at most."`
	Cost               int `env:"MAX_COST" envDefault:"200000" doc:"The cost of a customer's operation."`
	StaffCost          int `env:"MAX_STAFF_COST" envDefault:"2000000" doc:"The cost of any other role's operation."`
	Subscriptions      int `env:"MAX_SUBSCRIPTIONS" envDefault:"100" doc:"A customer's open subscriptions in one process, and likewise their WebSockets."`
	StaffSubscriptions int `env:"MAX_STAFF_SUBSCRIPTIONS" envDefault:"5000" doc:"The same for a caller of any other role."`

	Rate             uint32        `env:"RATE_LIMIT" envDefault:"12000" doc:"The requests a minute for each caller, counted across replicas where there is a Redis. 0 is off."`
	MutationQuota    int           `env:"MUTATION_QUOTA" envDefault:"1000" doc:"The mutations an hour for each customer, accepted or refused, counted like RATE_LIMIT and off when that is 0."`
	TrustedProxies   []string      `env:"TRUSTED_PROXIES" doc:"The addresses or networks of your reverse proxies, with commas between them: 10.0.0.0/8,::1. Only their X-Forwarded-For header is trusted. The client's address goes to Micropayment with a debit."`
	TrustedDocuments string        `env:"TRUSTED_DOCUMENTS" doc:"The path of an Apollo persisted query manifest. With it, customers may run only its operations."`
	Origins          []string      `env:"CORS_ORIGINS" doc:"The origins whose pages may call the API, with commas between them: https://portal.example.org,https://*.example.org."`
	ReadTimeout      time.Duration `env:"HTTP_READ_TIMEOUT" envDefault:"30s" doc:"How long a client may take to send a request."`
	WriteTimeout     time.Duration `env:"HTTP_WRITE_TIMEOUT" envDefault:"2m" doc:"How long a client may take to accept an answer. It does not end subscriptions."`
}

func (l Limits) check(p problems) {
	for field, limit := range reflect.ValueOf(l).Fields() {
		p.expect(limit.Kind() != reflect.Int || limit.Int() > 0, field.Tag.Get("env"), "give at least 1")
	}
	p.expect(l.DecimalDigits <= decimalDigits, "MAX_DECIMAL_DIGITS", "give at most 42")
	_, err := auth.ParseProxies(l.TrustedProxies)
	p.expect(err == nil, "TRUSTED_PROXIES", "give IP addresses or networks such as 10.0.0.0/8, with commas between them")
	for _, origin := range l.Origins {
		parsed, err := url.Parse(origin)
		p.expect(origin == "*" || err == nil && parsed.Host != "" && origin == parsed.Scheme+"://"+parsed.Host,
			"CORS_ORIGINS", "give origins such as https://portal.example.org, without a path or blanks, and with commas between them")
	}
}
