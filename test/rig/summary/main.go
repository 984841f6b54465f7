// Command summary shortens the output of `go test -json` to each package's result
// and the failures. It fails if a test was skipped that no argument names.
package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
)

func main() {
	unexpected, err := summarise(os.Stdin, os.Stdout, os.Args[1:])
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
	}
	if err != nil || unexpected > 0 {
		os.Exit(1)
	}
}

type testEvent struct{ Action, Package, Test, Output string }

// summarise returns how many tests were skipped whose top-level name is not in maySkip.
func summarise(in io.Reader, out io.Writer, maySkip []string) (unexpected int, err error) {
	running := map[[2]string]string{}
	lines := bufio.NewScanner(in)
	lines.Buffer(nil, 1<<24)
	for lines.Scan() {
		var e testEvent
		if json.Unmarshal(lines.Bytes(), &e) != nil {
			fmt.Fprintln(out, lines.Text())
			continue
		}
		test := [2]string{e.Package, e.Test}
		topLevel, _, _ := strings.Cut(e.Test, "/")
		switch {
		case e.Test == "" && e.Action == "fail":
			for other, output := range running { // A panic or a timeout ends no test.
				if other[0] == e.Package {
					fmt.Fprint(out, output)
				}
			}
		case e.Test == "":
			if e.Output != "PASS\n" && !strings.HasPrefix(e.Output, "?") {
				fmt.Fprint(out, e.Output)
			}
		case e.Action == "output":
			running[test] += e.Output
		case e.Action == "skip" && !slices.Contains(maySkip, topLevel):
			unexpected++
			fmt.Fprintf(out, "%sFAIL: %s must not be skipped\n", running[test], e.Test)
		case e.Action == "fail":
			fmt.Fprint(out, running[test])
		}
		if e.Action == "pass" || e.Action == "fail" || e.Action == "skip" {
			delete(running, test)
		}
	}
	return unexpected, lines.Err()
}
