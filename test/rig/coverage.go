//go:build unix

package rig

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"sync"
	"testing"

	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// unreached is what no rig of this test binary has called yet.
var unreached struct {
	sync.Mutex
	vendor     value.Vendor
	operations []string
	rigs       int
}

// MustReachAll is the TestMain of a vendor's tests. It fails a whole run in which
// one of the simulator's operations was never called.
func MustReachAll(m *testing.M, vendor value.Vendor, operations []string) {
	unreached.vendor, unreached.operations = vendor, operations
	status := m.Run()
	partial := flag.Lookup("test.run").Value.String()+flag.Lookup("test.skip").Value.String() != ""
	if status == 0 && !partial && unreached.rigs > 0 && len(unreached.operations) > 0 {
		fmt.Printf("FAIL: no test reached these operations of %s: %v\n", vendor.Name(), unreached.operations)
		status = 1
	}
	os.Exit(status)
}

func noteReached(box *sandbox.Sandbox) {
	unreached.Lock()
	defer unreached.Unlock()
	unreached.rigs++
	unreached.operations = slices.DeleteFunc(unreached.operations, func(op string) bool { return box.Control(unreached.vendor).Count(op) > 0 })
}
