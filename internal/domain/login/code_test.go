package login

import (
	"regexp"
	"strings"
	"testing"
	"time"
)

func TestACodeIsAcceptedHoweverItIsTyped(t *testing.T) {
	want := hashCode("per_a", "0A1B-2C3D-4E5F-6G71")
	for _, typed := range []string{"0a1b2c3d4e5f6g71", " 0A 1B 2C 3D\t4E5F–6G71 ", "OAIB-2C3D-4E5F-6G7l", "０A１B-2C3D-4E5F-6G71"} {
		if hashCode("per_a", typed) != want {
			t.Errorf("%q is not accepted", typed)
		}
	}
	if hashCode("per_a", "0A1B-2C3D-4E5F-6G72") == want || hashCode("per_b", "0A1B-2C3D-4E5F-6G71") == want {
		t.Error("another code, or another person's, is accepted")
	}
}

func TestOnlyACodesHashIsStored(t *testing.T) {
	code, stored := newCode("per_a", byStaff, time.Now())
	if !regexp.MustCompile(`^([0-9A-HJKMNP-TV-Z]{4}-?){4}$`).MatchString(code.Text) {
		t.Errorf("the code is %q", code.Text)
	}
	if stored.hash != hashCode("per_a", code.Text) || strings.Contains(stored.id+stored.hash, code.Text) {
		t.Errorf("%q is stored as %+v", code.Text, stored)
	}
}
