package servers

import (
	"os/exec"
	"syscall"
)

// endWithTests keeps a server from outliving a test binary that timed out.
func endWithTests(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
}
