package schleupen

import (
	"context"
	"net/http"
)

// Contact (Televerbindung) is a phone number or an e-mail address.
type Contact struct {
	Kind     string // Art, one of the installation's codes, such as Tel, mobil or e-mail; required
	Number   string // Nummer, the number or address; required
	AreaCode string // Vorwahl
}

func (c Contact) encode(o *object) {
	o.requiredText("Art", c.Kind, MaxContactKind)
	o.requiredText("Nummer", c.Number, MaxContactNumber)
	o.text("Vorwahl", c.AreaCode, MaxAreaCode)
}

// AddContact adds a contact (POST Person/{pin}/Televerbindung/). The reference
// is Done and holds its ContactID, if the vendor names one.
func (c *Client) AddContact(ctx context.Context, pin int64, contact Contact) (Reference, error) {
	b := new(builder)
	return c.write(ctx, call{
		op: "AddContact", method: http.MethodPost, path: personPath(b, pin) + "/Televerbindung/", builder: b,
		mediaType: mediaType("televerbindungsaenderung"), body: b.object("", contact.encode), fallback: done,
	})
}

// UpdateContact replaces a contact (PUT Person/{pin}/Televerbindung/{id}).
func (c *Client) UpdateContact(ctx context.Context, pin int64, id string, contact Contact) (Reference, error) {
	b := new(builder)
	return c.write(ctx, call{
		op: "UpdateContact", method: http.MethodPut, path: contactPath(b, pin, id), builder: b,
		mediaType: mediaType("televerbindungsaenderung"), body: b.object("", contact.encode), fallback: done,
	})
}

// RemoveContact removes a contact (DELETE Person/{pin}/Televerbindung/{id}).
func (c *Client) RemoveContact(ctx context.Context, pin int64, id string) (Reference, error) {
	b := new(builder)
	return c.write(ctx, call{
		op: "RemoveContact", method: http.MethodDelete, path: contactPath(b, pin, id), builder: b, fallback: done,
	})
}

func contactPath(b *builder, pin int64, id string) string {
	return personPath(b, pin) + "/Televerbindung/" + b.segment("Televerbindung", id)
}
