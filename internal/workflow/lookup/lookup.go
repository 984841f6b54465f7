// Package lookup finds persons by the data of their contracts.
package lookup

import (
	"context"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// ByMeter finds all who have or had a meter, whatever the case, blanks and hyphens of its number.
func ByMeter(database *db.DB) person.Finder {
	return func(ctx context.Context, _ auth.Caller, text string) ([]value.ID, error) {
		number := strings.ToUpper(strings.ReplaceAll(strings.Join(strings.Fields(text), ""), "-", ""))
		// The expression is that of the index meters_by_normal_number.
		return db.Values[value.ID](database.Read(ctx), `SELECT person_id FROM contracts WHERE id IN (
			SELECT contract_id FROM meters WHERE UPPER(REPLACE(REPLACE(number, ' ', ''), '-', '')) = ?)`, number)
	}
}
