package check

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Probe checks one vendor. Its finding names settings without the vendor's prefix.
type Probe func(context.Context, *config.Config, storage) Finding

func checkVendor(ctx context.Context, c *config.Config, stored storage, vendor value.Vendor, probe Probe) Finding {
	if !c.Vendors()[vendor].On() {
		return Finding{Verdict: Off}
	}
	finding := probe(ctx, c, stored)
	if mode, has := c.Modes()[vendor]; has {
		if finding.Verdict == Fine && stored.db != nil {
			if err := db.CheckMode(stored.db.Read(ctx), vendor, string(mode)); err != nil {
				finding = failure("wrong mode: "+err.Error(), "MODE")
			}
		}
		finding.Mode = mode
	}
	if stored.upToDate {
		held, err := operation.HeldByAddress(stored.db.Read(ctx), vendor, c.AddressOf(vendor))
		if err != nil || held > 0 {
			finding.Verdict, finding.Detail = Failed, strings.TrimSuffix(heldCause(vendor, held, err)+"; "+finding.Detail, "; ")
			finding.Settings = append(slices.DeleteFunc(finding.Settings, func(name string) bool { return name == "URL" }), "URL")
		}
	}
	for i, name := range finding.Settings {
		finding.Settings[i] = config.Prefix + string(vendor) + "_" + name
	}
	return finding
}

func heldCause(vendor value.Vendor, held int, err error) string {
	if err != nil {
		return "cannot read its queue: " + err.Error()
	}
	return fmt.Sprintf("changed address: writes that were accepted for another are held (%d). If it is the same system, run `stadttor confirm-address %s`",
		held, strings.ToLower(string(vendor)))
}

type pinger interface {
	Ping(context.Context) error
	Close()
}

// ping creates a client, and makes one call that changes nothing.
func ping[Config any, Client pinger](ctx context.Context, newClient func(Config) (Client, error), c Config) error {
	client, err := newClient(c)
	if err != nil {
		return err
	}
	defer client.Close()
	return client.Ping(ctx)
}

// codeOf returns the vendor's own code for a failure, if it gave one.
func codeOf(err error) string {
	if failed, ok := errors.AsType[*connectors.Error](err); ok {
		return failed.Code
	}
	return ""
}

// diagnose turns the error of a vendor call into a finding. It omits the
// vendor's message, which can repeat what was sent.
func diagnose(err error, credentials ...string) Finding {
	if err == nil {
		return Finding{Verdict: Fine}
	}
	if cause, setting := connectionCause(err); cause != "" {
		return failure(cause, [...]string{settingURL: "URL", settingCAFile: "CA_FILE", settingPin: "PINNED_CERTIFICATE"}[setting])
	}
	failed, ok := errors.AsType[*connectors.Error](err)
	switch {
	case !ok:
		return failure(err.Error(), "*")
	case failed.Class == connectors.Denied:
		return failure("credentials: it rejects them"+codeSuffix(failed), credentials...)
	case failed.Code != "" && failed.Class == connectors.Refused:
		return failure("it refuses the call"+codeSuffix(failed), credentials...)
	case failed.Code != "", failed.Status >= http.StatusInternalServerError, failed.Status == http.StatusTooManyRequests:
		return failure("it is out of order" + codeSuffix(failed) + "; try again later")
	case failed.Status != 0:
		return failure("wrong path: what answers is not the vendor's service"+codeSuffix(failed), "URL")
	default:
		return failure(fmt.Sprint("connection: ", failed.Err), "URL")
	}
}

func codeSuffix(failed *connectors.Error) string {
	switch {
	case failed.Code != "":
		return " (code " + failed.Code + ")"
	case failed.Status != 0:
		return fmt.Sprintf(" (HTTP %d)", failed.Status)
	default:
		return ""
	}
}
