// Command stadttor is the gateway, its sandbox and its tools.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/stadttor/stadttor/internal/app/cli"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal drains; a second one kills.
	context.AfterFunc(ctx, stop)
	os.Exit(cli.Run(ctx, os.Args[1:], cli.Process{Environment: os.Environ(), Stdout: os.Stdout, Stderr: os.Stderr}))
}
