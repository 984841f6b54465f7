package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/stadttor/stadttor/internal/app"
	"github.com/stadttor/stadttor/internal/domain/login"
	"github.com/stadttor/stadttor/internal/files/export"
	"github.com/stadttor/stadttor/internal/platform/value"
)

type activationCommand struct {
	settingsFlag
	Output   string
	Customer []string
	Replace  bool
	TTL      time.Duration
}

func (c *activationCommand) declare(d declaration) {
	d.describe("activation-codes", "Write activation codes for a mailing as CSV or xlsx.")
	d.Flags().StringVarP(&c.Output, "output", "o", "", "The .csv or .xlsx `FILE` to write. Whoever reads it can claim the accounts.")
	d.require("output")
	d.Flags().StringSliceVar(&c.Customer, "customer", nil, "Only these customer `NUMBERS`. The default is all who have neither a login nor a valid code.")
	d.Flags().BoolVar(&c.Replace, "replace", false, "Also take those whose last code is still valid, which then no longer is.")
	d.Flags().DurationVar(&c.TTL, "ttl", 0, "How long the codes are valid. The default is STADTTOR_ACTIVATION_CODE_LIFETIME.")
	c.bind(d)
}

var letterColumns = []string{
	"customer_number", "salutation", "title", "first_name", "name", "second_name", "address_line", "postal_code", "city", "country", "code", "valid_until",
}

func letterRow(l login.Letter) []string {
	// A code expires during a day, so the letter names the last full day.
	lastDay := value.Today(l.Code.ExpiresAt).AddDays(-1).Start(time.UTC).Format("02.01.2006")
	return []string{
		l.CustomerNumber, value.OrZero(l.Salutation), value.OrZero(l.Title), value.OrZero(l.FirstName), l.Name, value.OrZero(l.SecondName),
		l.Address.Line(), l.Address.PostalCode, l.Address.City, l.Address.Country, l.Code.Text, lastDay,
	}
}

func (c activationCommand) Run(ctx context.Context, process Process) error {
	newTable, err := tableFormat(c.Output)
	if err != nil {
		return err
	}
	settings, err := c.load(process)
	if err != nil {
		return err
	}
	mailing := login.Mailing{CustomerNumbers: c.Customer, Replace: c.Replace, Lifetime: cmp.Or(c.TTL, settings.Access.ActivationCodeLifetime)}
	if mailing.Lifetime <= 0 {
		return errors.New("--ttl: give a positive duration, such as 720h")
	}
	var rows [][]string
	err = writeAtomically(c.Output, process.Stdout, func(file io.Writer) error {
		return app.IssueCodes(ctx, settings, process.logger(settings.LogLevel), mailing, func(letters []login.Letter, leftToStaff int) error {
			if leftToStaff > 0 {
				fmt.Fprintf(process.Stderr, "Left to staff as tasks, since the address came from a login whose access has ended: %d.\n", leftToStaff)
			}
			// An empty file would overwrite an earlier one, whose codes cannot be recovered.
			if len(letters) == 0 {
				return errors.New("every customer has a login, a valid code or a task for one; see --replace")
			}
			for _, letter := range letters {
				rows = append(rows, letterRow(letter))
			}
			return export.WriteTexts(newTable(file), letterColumns, rows)
		})
	})
	if err == nil {
		fmt.Fprintf(process.Stdout, "Wrote %s. Codes: %d.\n", c.Output, len(rows))
	}
	return err
}
