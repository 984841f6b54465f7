package micropayment

import "context"

// Address is a customer's name and postal address. The classic generation
// requires all of it but Country, and has no Company.
type Address struct {
	Company   string `json:"company,omitempty"`
	FirstName string `json:"firstName,omitempty"`
	Surname   string `json:"surName,omitempty"`
	// Street includes the house number.
	Street     string `json:"street,omitempty"`
	PostalCode string `json:"zip,omitempty"`
	City       string `json:"city,omitempty"`
	// Country is a two-letter code. The vendor's default is DE.
	Country string `json:"country,omitempty"`
}

// ContactData says how to reach a customer.
type ContactData struct {
	Email  string `json:"email,omitempty"`
	Phone  string `json:"phone,omitempty"`
	Mobile string `json:"mobile,omitempty"`
}

// ContactChange changes ContactData. Nil keeps a value and "" clears it.
type ContactChange struct {
	Email  *string `json:"email,omitempty"`
	Phone  *string `json:"phone,omitempty"`
	Mobile *string `json:"mobile,omitempty"`
}

// CreateCustomer calls customerCreate and returns the customer's id, which the
// vendor makes up where customerID is empty. Ids are unique across an account's
// projects; one that is taken gives connectors.ErrDuplicate.
func (c *Client) CreateCustomer(ctx context.Context, customerID string, params FreeParams) (string, error) {
	r := c.newWrite("customerCreate")
	r.optional("customerId", customerID)
	r.freeParams(params)
	return call(ctx, c, r, func(m *message) string { return m.required("customerId") })
}

// SetCustomerParams calls customerSet, which changes a customer's free parameters.
func (c *Client) SetCustomerParams(ctx context.Context, customerID string, params FreeParams) error {
	r := c.newWrite("customerSet")
	r.required("customerId", customerID)
	r.freeParams(params)
	return send(ctx, c, r)
}

// GetCustomerParams calls customerGet and returns a customer's free parameters.
func (c *Client) GetCustomerParams(ctx context.Context, customerID string) (FreeParams, error) {
	r := c.newRead("customerGet")
	r.required("customerId", customerID)
	return call(ctx, c, r, func(m *message) FreeParams { return m.entries("freeParams") })
}

// SetAddress calls addressSet, which replaces a customer's address.
func (c *Client) SetAddress(ctx context.Context, customerID string, address Address) error {
	r := c.newWrite("addressSet")
	r.required("customerId", customerID)
	add := r.required
	if r.sepa {
		add = r.optional
	}
	add("firstName", r.transliterated("firstName", address.FirstName))
	add("surName", r.transliterated("surName", address.Surname))
	add("street", r.transliterated("street", address.Street))
	add("zip", address.PostalCode)
	add("city", r.transliterated("city", address.City))
	r.optional("country", address.Country)
	r.sepaOnly(func() { r.optionalText("company", address.Company) })
	return send(ctx, c, r)
}

// GetAddress calls addressGet.
func (c *Client) GetAddress(ctx context.Context, customerID string) (Address, error) {
	r := c.newRead("addressGet")
	r.required("customerId", customerID)
	return call(ctx, c, r, func(m *message) Address {
		return Address{
			Company:    m.text("company"),
			FirstName:  m.text("firstName"),
			Surname:    m.text("surName"),
			Street:     m.text("street"),
			PostalCode: m.nullable("zip"),
			City:       m.text("city"),
			Country:    m.nullable("country"),
		}
	})
}

// SetContactData calls contactDataSet.
func (c *Client) SetContactData(ctx context.Context, customerID string, change ContactChange) error {
	r := c.newWrite("contactDataSet")
	r.required("customerId", customerID)
	r.setIfNotNil("email", change.Email)
	r.setIfNotNil("phone", change.Phone)
	r.setIfNotNil("mobile", change.Mobile)
	return send(ctx, c, r)
}

// GetContactData calls contactDataGet.
func (c *Client) GetContactData(ctx context.Context, customerID string) (ContactData, error) {
	r := c.newRead("contactDataGet")
	r.required("customerId", customerID)
	return call(ctx, c, r, func(m *message) ContactData {
		return ContactData{Email: m.nullable("email"), Phone: m.nullable("phone"), Mobile: m.nullable("mobile")}
	})
}
