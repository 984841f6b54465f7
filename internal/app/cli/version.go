package cli

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
)

// release is set by the linker.
var release string

func version() string {
	var module string
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "(devel)" {
		module = info.Main.Version
	}
	return cmp.Or(release, module, "development")
}

type versionCommand struct{}

func (*versionCommand) declare(d declaration) {
	d.describe("version", "Print the version.")
}

func (versionCommand) Run(_ context.Context, process Process) error {
	_, err := fmt.Fprintln(process.Stdout, "stadttor", version())
	return err
}
