//go:build unix

package chaos_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	creditsim "github.com/stadttor/stadttor/connectors/creditreform/sim"
	parkingsim "github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/connectors/mediafinanz"
	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/connectors/micropayment"
	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	utilitysim "github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
)

// list returns the nodes of a root connection by their ids.
func (r *run) list(field, arguments, selection string) map[string]rig.JSON {
	query := fmt.Sprintf(`query($after: String) { page: %s(first: 100, after: $after %s) { nodes { id %s } pageInfo { hasNextPage endCursor } } }`,
		field, arguments, selection)
	nodes := map[string]rig.JSON{}
	for variables := (rig.Vars{}); ; {
		page := r.admin.Query(query, variables).Get("page")
		for _, node := range page.Get("nodes").List() {
			nodes[node.Get("id").String()] = node
		}
		if page.Get("pageInfo.hasNextPage").Value != true {
			return nodes
		}
		variables["after"] = page.Get("pageInfo.endCursor")
	}
}

// review lets the queue run dry, and then does a clerk's work by the ledgers, so
// that the writes held back go out too. What takes a vendor's key stays in review.
func (r *run) review() {
	for settled := true; settled; {
		stuck := drain(func() []rig.JSON {
			open := slices.Collect(maps.Values(r.list("operations", "filter: {status: [QUEUED, RUNNING]}", "kind status held")))
			return slices.DeleteFunc(open, func(op rig.JSON) bool { return op.Get("held").Value == true })
		})
		if len(stuck) > 0 {
			return // judgeWrites names them.
		}
		r.Schleupen.Advance(time.Second) // Its ledger shows a task only when that has ended.
		inReview := r.list("operations", "filter: {status: [NEEDS_REVIEW]}", "attemptCount vendorKeyNeeded")
		settled = false
		for _, w := range r.sent {
			if op, waits := inReview[w.operationID()]; waits && !w.reviewed {
				w.reviewed, settled = true, true
				r.settle(w, op)
			}
		}
	}
}

func (r *run) settle(w *write, op rig.JSON) {
	input := rig.Vars{"operationId": w.operationID(), "attemptCount": op.Get("attemptCount"), "resolution": "SEND_AGAIN"}
	if w.appliedBeforeReview = w.applied(w) > 0; w.appliedBeforeReview {
		if input["resolution"] = "APPLIED"; !op.Get("vendorKeyNeeded").IsNull() {
			return
		}
	}
	r.admin.Mutate("settleOperation", input, "").Get("userErrors").Is(`[]`)
}

func (r *run) judgeWrites() {
	operations := r.list("operations", "", "status")
	accounted := 0
	for _, w := range r.sent {
		applied := w.applied(w)
		if w.mutation != createDebitSession {
			accounted += applied
		}
		if w.status = "refused"; w.accepted() {
			w.status = operations[w.operationID()].Get("status").String()
		}
		switch told := w.answered(); {
		case applied > 1:
			r.found(doubled, "%s took effect %d times", w, applied)
		case (told == "SUCCEEDED" || told == "FAILED") && told != w.status:
			r.found(misreported, "%s answered %s, and is now %s", w, told, w.status)
		case w.status == "refused" && w.mutation != approveDebitSession:
			r.found(untested, "%s was refused: %s", w, w.payload)
		case w.status == "SUCCEEDED" && applied == 0, (w.status == "FAILED" || w.status == "refused") && applied == 1:
			r.found(misreported, "%s is %s, and took effect %d times", w, w.status, applied)
		case !slices.Contains([]string{"SUCCEEDED", "FAILED", "NEEDS_REVIEW", "refused"}, w.status):
			r.found(unfinished, "%s is %s", w, w.status)
		}
	}
	if all := r.allEffects(); all != accounted {
		r.found(doubled, "the ledgers hold %d effects, of which the writes account for %d", all, accounted)
	}
	for _, contract := range r.Entervo.Contracts() {
		consumer, _ := r.Entervo.Consumer(contract.ID, 1)
		ours := func(key string) bool { return strings.HasPrefix(key, fmt.Sprint(contract.ID, ",1 ")) }
		if consumer.Blocked && effects(&r.Entervo.Control, parkingsim.OpUpdateConsumer, ours) > 0 {
			r.found(misreported, "the consumer of contract %d was unblocked last, and is blocked", contract.ID)
		}
	}
}

// allEffects leaves out the creation of debits, which collects nothing and which an approval may repeat.
func (r *run) allEffects() int {
	all := func(string) bool { return true }
	return effects(&r.Schleupen.Control, utilitysim.OpCreatePerson, all) + effects(&r.Schleupen.Control, utilitysim.OpChangeInstalment, all) +
		effects(&r.Entervo.Control, parkingsim.OpUpdateConsumer, all) + effects(&r.MediaFinanz.Control, claimsim.OpNewClaim, all) +
		effects(&r.Creditreform.Control, creditsim.OpReport, all) + effects(&r.Creditreform.Control, creditsim.OpOrder, all) +
		effects(&r.Micropayment.Control, debitsim.OpSessionApprove, all)
}

// judgeClaims does not wait for the gateway: what is committed must be stored already.
func (r *run) judgeClaims() {
	r.awaitFeeds()
	claims := r.list("claims", "", "fileNumber status { phase }")
	for _, w := range r.sent {
		if w.mutation != submitClaim {
			continue
		}
		ours, want := claims[w.subjectID()], "null "+string(claim.Rejected)
		for _, theirs := range r.MediaFinanz.ClaimsByInvoice(w.name) {
			want = theirs.FileNumber + " " + string(claim.StatusOf(mediafinanz.StatusCode(theirs.Status.Code), "").Phase)
		}
		if got := ours.Get("fileNumber").String() + " " + ours.Get("status.phase").String(); got != want {
			r.found(claimBehind, "%s is %s, not %s", w, got, want)
		}
	}
}

var debitStatuses = map[micropayment.Status]debit.Status{
	micropayment.StatusInit: debit.AwaitingApproval, micropayment.StatusReinit: debit.AwaitingApproval,
	micropayment.StatusExpired: debit.Expired, micropayment.StatusApproved: debit.Approved, micropayment.StatusFailed: debit.Failed,
	micropayment.StatusCharged: debit.Charged, micropayment.StatusReversed: debit.Reversed, micropayment.StatusRecharged: debit.Repaid,
}

// judgeDebits waits, since only a scheduled check finds what a lost notification would have said.
func (r *run) judgeDebits() {
	r.Micropayment.Advance(time.Second)
	for _, difference := range drain(func() (differences []string) {
		r.skipToNextCheck()
		sessions := r.list("debitSessions", "", "status transactions { id }")
		for _, w := range r.sent {
			if w.mutation != createDebitSession {
				continue
			}
			var theirs debitsim.Session
			status := debit.AwaitingApproval // It was overwritten, and can still be approved.
			if all := w.sessions(); len(all) > 0 {
				theirs = all[len(all)-1]
				status = debitStatuses[micropayment.Status(theirs.Status)]
			} else if w.applied(w) == 0 {
				status = debit.Failed
			}
			ours := sessions[w.subjectID()]
			got, want := fmt.Sprint(ours.Get("status"), "/", len(ours.Get("transactions").List())), fmt.Sprint(status, "/", len(theirs.Transactions))
			if got != want {
				differences = append(differences, fmt.Sprintf("%s has the status and transactions %s, not %s", w, got, want))
			}
		}
		return differences
	}) {
		r.found(debitBehind, "%s", difference)
	}
}

// skipToNextCheck stands for the day that passes until a collected debit is asked about
// again. The clock of another process cannot be moved. A debit with no check scheduled gets none.
func (r *run) skipToNextCheck() {
	rig.Must(r.t, r.stored.Update(r.t.Context(), func(tx *db.Tx) error {
		return tx.Exec(`UPDATE debit_sessions SET check_at = ? WHERE check_at > ? AND status = 'CHARGED' AND id NOT LIKE 'dbt_demo%'`, tx.Now, tx.Now)
	}))
}

// report logs the outcomes by kind and the faults, and objects to a run that hardly wrote.
func (r *run) report() {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "kind\twrites\tsucceeded\tfailed\trefused\tin review\tshare\tof those applied")
	for _, kind := range append(slices.Clone(mutations), "all") {
		var total, reviewed, applied int
		unaided := map[string]int{}
		for _, w := range r.sent {
			if kind != "all" && kind != w.mutation {
				continue
			}
			if total++; !w.reviewed {
				unaided[w.status]++
			} else if reviewed++; w.appliedBeforeReview {
				applied++
			}
		}
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%d\t%d\t%.1f %%\t%d\n", kind, total,
			unaided["SUCCEEDED"], unaided["FAILED"], unaided["refused"], reviewed, 100*float64(reviewed)/float64(total), applied)
		if unaided["SUCCEEDED"] == 0 {
			r.found(untested, "no %s succeeded", kind)
		}
	}
	_ = table.Flush()
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, what := range slices.Sorted(maps.Keys(r.tally)) {
		fmt.Fprintf(&text, "%6d %s\n", r.tally[what], what)
	}
	r.t.Logf("seed %d, %d replicas\n%s", *seed, r.replicas, &text)
}
