//go:build unix && !linux

package servers

import "os/exec"

// endWithTests does nothing here: only Linux ties a process to its parent.
func endWithTests(*exec.Cmd) {}
