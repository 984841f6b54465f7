package main

import (
	"strings"
	"testing"
)

func TestOnlyFailuresAndUnexpectedSkipsAreShown(t *testing.T) {
	const run = `{"Action":"output","Package":"p","Test":"TestFine","Output":"quiet\n"}
{"Action":"pass","Package":"p","Test":"TestFine"}
{"Action":"skip","Package":"p","Test":"TestKnown/case"}
{"Action":"skip","Package":"p","Test":"TestNew"}
{"Action":"output","Package":"p","Test":"TestBroken","Output":"wrong\n"}
{"Action":"fail","Package":"p","Test":"TestBroken"}
{"Action":"output","Package":"p","Test":"TestHung","Output":"panic\n"}
{"Action":"fail","Package":"p"}`
	var out strings.Builder
	unexpected, err := summarise(strings.NewReader(run), &out, []string{"TestKnown"})
	if want := "FAIL: TestNew must not be skipped\nwrong\npanic\n"; err != nil || unexpected != 1 || out.String() != want {
		t.Errorf("%d unexpected, %v:\n%s", unexpected, err, &out)
	}
}
