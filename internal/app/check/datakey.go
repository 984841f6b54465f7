package check

import (
	"context"

	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/platform/datakey"
)

func checkDataKey(ctx context.Context, c *config.Config, stored storage) Finding {
	const setting = config.Prefix + "DATA_KEY"
	keys, _ := datakey.Parse(c.DataKey) // The settings were checked.
	if stored.db != nil {
		if _, err := stored.db.CheckKeys(ctx, keys); err != nil {
			return failure(err.Error(), setting)
		}
	}
	if len(keys) == 0 {
		return Finding{Verdict: Off, Detail: "IBANs and credit reports are readable in any copy of the database; set " + setting}
	}
	if stored.db == nil {
		return Finding{Verdict: Fine}
	}
	needsEncrypting := true
	current, known, err := stored.db.Format(ctx)
	if err == nil && current == known {
		needsEncrypting, err = stored.db.NeedsEncrypting(ctx, keys)
	}
	switch {
	case err != nil:
		return failure(databaseCause(err), databaseURL)
	case needsEncrypting:
		return Finding{Verdict: Fine, Detail: "older data is not under this key yet; run stadttor encrypt"}
	default:
		return Finding{Verdict: Fine}
	}
}
