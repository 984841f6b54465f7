package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
)

type tokenCommand struct {
	settingsFlag
	Role     string
	Customer string
	Subject  string
	TTL      time.Duration
}

func (c *tokenCommand) declare(d declaration) {
	d.describe("token", "Print a locally signed token.")
	d.Flags().StringVar(&c.Role, "role", "", "CUSTOMER, ANALYST, AGENT or ADMIN.")
	d.require("role")
	d.Flags().StringVar(&c.Customer, "customer", "", "The customer `NUMBER`, for the role CUSTOMER. With --subject alone, the token is a login that can sign up or redeem a code.")
	d.Flags().StringVar(&c.Subject, "subject", "", "Who holds it. Operations record it, and idempotency keys belong to it. The default is made of role and customer.")
	d.Flags().DurationVar(&c.TTL, "ttl", time.Hour, "How long it is valid.")
	c.bind(d)
}

func (c tokenCommand) Run(_ context.Context, process Process) error {
	role := auth.Role(strings.ToUpper(c.Role))
	switch {
	case !slices.Contains(auth.Roles, role):
		return errors.New("--role: give CUSTOMER, ANALYST, AGENT or ADMIN")
	case role == auth.Customer && c.Customer == "" && c.Subject == "":
		return errors.New("--customer: the role CUSTOMER needs a customer number, or --subject for a login with no person")
	case c.TTL <= 0:
		return errors.New("--ttl: give a positive duration, such as 1h")
	}
	settings, err := c.load(process)
	if err != nil {
		return err
	}
	key, err := settings.Access.LocalKey()
	if err != nil {
		return err
	}
	token, err := key.Sign(auth.Caller{Role: role, CustomerNumber: c.Customer, Subject: c.Subject, Expires: time.Now().Add(c.TTL)})
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(process.Stdout, token)
	return err
}
