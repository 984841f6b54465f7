package creditreform

import (
	"context"
	"slices"
)

// Account says what the user account may do.
type Account struct {
	// CurrentInterface is the namespace of the vendor's newest interface version.
	CurrentInterface      string    `xml:"interfaceinformation>currentinterfaceversion"`
	CurrentKeyListVersion int       `xml:"currentkeylistversion"`
	UnreadMail            bool      `xml:"unreadmail"`
	Services              []Service `xml:"service"`
	// SearchShowsAvailability says whether hits have ReportAvailable.
	SearchShowsAvailability bool `xml:"reportavailabilityinsearchresponse"`
}

// Service is an operation that the account may call.
type Service struct {
	Operation string `xml:"operation"`
	Constraints
	Countries []CountryConstraints `xml:"countryconstraint"`
}

// CountryConstraints are a service's further rules for one country.
type CountryConstraints struct {
	Country Key `xml:"country"`
	Constraints
}

// Constraints are the rules for a request's elements.
type Constraints struct {
	Elements []ElementConstraint `xml:"elementconstraint"`
	KeyLists []KeyList           `xml:"allowedkeys"`
}

// Use says whether a request must, may or must not have an element.
type Use string

// The uses.
const (
	UseRequired Use = "required"
	UseOptional Use = "optional"
	UseUnused   Use = "unused"
)

// ElementConstraint is the rule for one element. A length of 0 is no limit.
type ElementConstraint struct {
	Name        string `xml:"elementname"`
	Label       string `xml:"label"`
	Use         Use    `xml:"use"`
	MinLength   int    `xml:"minlength"`
	MaxLength   int    `xml:"maxlength"`
	Pattern     string `xml:"regexpattern"`
	Description string `xml:"description"`
}

// KeyList holds the keys allowed in the named element.
type KeyList struct {
	Name string       `xml:"keyname"`
	Keys []AllowedKey `xml:"keyconstraint"`
}

// AllowedKey is a key that may be sent, with the constraints that it puts on other elements.
type AllowedKey struct {
	Content    Key         `xml:"keycontent"`
	Parameters []Parameter `xml:"parameters>parameter"`
}

// Parameter is a constraint that a key puts on an element.
type Parameter struct {
	Name   string   `xml:"name"`
	Use    Use      `xml:"use"`
	Values []string `xml:"value"`
}

// Service returns the rules of an operation, or false if the account may not call it.
func (a *Account) Service(operation string) (Service, bool) {
	i := slices.IndexFunc(a.Services, func(service Service) bool { return service.Operation == operation })
	if i < 0 {
		return Service{}, false
	}
	return a.Services[i], true
}

// Keys returns the keys allowed in an element such as "producttype".
func (c Constraints) Keys(name string) []AllowedKey {
	for _, list := range c.KeyLists {
		if list.Name == name {
			return list.Keys
		}
	}
	return nil
}

// Logon (logon) checks the credentials and returns what the account may do. It
// opens no session, and no other call needs it. The answer can exceed 1 MB.
func (c *Client) Logon(ctx context.Context) (*Account, error) {
	return do(ctx, c, call{op: "logon"}, func(r *parsedResponse) (*Account, error) { return readBody[Account](r) })
}

// ChangePassword (changepassword) replaces the individual password, and this
// client uses the new one from then on. After a failure it keeps the old one,
// though with an unknown outcome the vendor may hold either.
func (c *Client) ChangePassword(ctx context.Context, newPassword string) error {
	_, err := do(ctx, c, call{op: "changepassword", write: true, newPassword: newPassword, body: func(f *requestWriter) {
		f.required("newpassword", newPassword)
	}}, func(*parsedResponse) (struct{}, error) { return struct{}{}, nil })
	return err
}
