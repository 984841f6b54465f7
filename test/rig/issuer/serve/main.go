// Serve runs the test issuer for the browser test, and prints its address.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/stadttor/stadttor/test/rig/issuer"
)

func main() {
	lifetime := flag.Duration("lifetime", 5*time.Minute, "how long its tokens last")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	provider := issuer.Start(*lifetime)
	defer provider.Close()
	fmt.Println(provider.URL)
	<-ctx.Done()
}
