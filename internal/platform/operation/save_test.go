package operation

import "testing"

func TestAnOperationSumsUpItsSteps(t *testing.T) {
	for _, c := range []struct {
		name  string
		steps []*Operation
		want  Status
	}{
		{"none started", []*Operation{{Status: Queued}, {Status: Queued}}, Queued},
		{"one ended", []*Operation{{Status: Succeeded}, {Status: Queued}}, Running},
		{"one in review", []*Operation{{Status: Running}, {Status: NeedsReview}}, NeedsReview},
		{"the rest waits for staff", []*Operation{{Status: Succeeded}, {Status: AwaitingStaff}}, AwaitingStaff},
		{"one failed", []*Operation{{Status: Succeeded}, {Status: Failed}}, PartiallySucceeded},
		{"a retry replaces its step", []*Operation{{Status: Failed, RetriedAsID: "op_2"}, {Status: Succeeded}}, Succeeded},
		{"only hidden steps failed", []*Operation{{Status: Failed, staffOnly: true}}, PartiallySucceeded},
		{"all cancelled", []*Operation{{Status: Cancelled}, {Status: Cancelled}}, Cancelled},
		{"none succeeded", []*Operation{{Status: Cancelled}, {Status: Failed}}, Failed},
	} {
		var parent Operation
		if parent.aggregate(c.steps); parent.Status != c.want {
			t.Errorf("%s: got %s, want %s", c.name, parent.Status, c.want)
		}
	}
}
