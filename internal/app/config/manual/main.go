// Command manual prints docs/settings.md.
package main

import (
	"fmt"

	"github.com/stadttor/stadttor/internal/app/config"
)

const introduction = `<!-- Generated from internal/app/config by "make generate". Do not edit. -->

# Settings

Settings are environment variables. They win over those in the file that ` + "`--env-file`" + ` names.
A bad one stops start-up with its name and what to do.

- The file has one ` + "`NAME=value`" + ` a line, and ` + "`#`" + ` starts a comment line. A value is taken as it
  stands, less any quotes around it: nothing in it is expanded.
- Any setting can come from a file of its own, as secrets should: ` + "`STADTTOR_TOKEN_KEY_FILE=/run/secrets/key`" + `.
- A duration has a unit: ` + "`500ms`, `30s`, `15m`, `720h`" + `. A list is separated by commas.
- Any subset of the vendors works. A database remembers each vendor's mode, and refuses the other.
`

func main() { fmt.Print(introduction, config.Manual()) }
