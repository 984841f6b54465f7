//go:build unix

package claim_test

import (
	"os"
	"testing"

	"github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

// With 21 persons, customers 10001, 10005 and so on to 10021 have a claim.
func TestClaimsAreFilteredSortedAndSummedUpWithoutTheVendor(t *testing.T) {
	o := start(t, rig.Options{Persons: 21})
	customers := func(arguments string) []string {
		return o.Analyst().Query(`{ claims(`+arguments+`) { nodes { debtor { customerNumber } } } }`, nil).Get("claims.nodes").Strings("debtor.customerNumber")
	}
	rig.Equal(t, customers(`filter: {open: false}`), []string{"10005", "10017"})
	rig.Equal(t, customers(`filter: {phase: PAYMENT_AGREED}, orderBy: OLDEST_FIRST`), []string{"10013", "10001"})
	rig.Equal(t, customers(`filter: {statusCode: 10223}`), []string{"10021"})
	rig.Equal(t, customers(`filter: {open: true}, orderBy: MOST_OUTSTANDING_FIRST`), []string{"10021", "10009", "10013", "10001"})
	rig.Equal(t, customers(`filter: {personId: "per_demo10001", fileNumber: "70000000001"}`), []string{"10001"})
	day := o.Today().AddDays(-70).String()
	rig.Equal(t, customers(`filter: {createdAfter: "`+day+`T00:00:00Z"}`), []string{"10001", "10005", "10009"})
	rig.Equal(t, customers(`filter: {createdBefore: "`+day+`T00:00:00Z"}`), []string{"10013", "10017", "10021"})

	cursor := o.Analyst().Query(`{ claims(first: 4) { pageInfo { endCursor } } }`, nil).Get("claims.pageInfo.endCursor").String()
	o.agent.Succeed("submitClaim", o.debt("RE-1"), "")
	rig.Equal(t, customers(`after: "`+cursor+`"`), []string{"10017", "10021"})
	rig.Equal(t, customers(`orderBy: LAST_UPDATED_FIRST, filter: {updatedAfter: "`+o.Today().AddDays(-2).String()+`T00:00:00Z"}`), []string{"10002"})

	o.Analyst().Query(`{ claimTotals(groupBy: PHASE, filter: {open: true}) { phase count paid { amount } outstanding { amount } } }`, nil).Get("claimTotals").Is(`[
		{"phase": "NEW", "count": 1, "paid": {"amount": "0.00"}, "outstanding": {"amount": "123.00"}},
		{"phase": "IN_PROGRESS", "count": 1, "paid": {"amount": "0.00"}, "outstanding": {"amount": "614.76"}},
		{"phase": "PAYMENT_AGREED", "count": 2, "paid": {"amount": "200.00"}, "outstanding": {"amount": "480.84"}},
		{"phase": "DECISION_NEEDED", "count": 1, "paid": {"amount": "0.00"}, "outstanding": {"amount": "660.80"}}]`)
	rig.Equal(t, o.vendor.Count(sim.OpGetClaimAccountingSummary), 0)
}

func TestTheExampleShowsOpenClaimsByPhase(t *testing.T) {
	o := start(t, rig.Options{Persons: 9})
	example, err := os.ReadFile("../../../web/examples/20-open-claims-by-phase.graphql")
	rig.Must(o.t, err)
	answer := o.Analyst().Query(string(example), nil)
	rig.Equal(t, answer.Get("claimTotals").Strings("phase"), []string{"IN_PROGRESS", "PAYMENT_AGREED"})
	rig.Equal(t, answer.Get("largest.nodes").Strings("debtor.customerNumber"), []string{"10009", "10001"})
}

func TestWithoutMediaFinanzListsAreEmpty(t *testing.T) {
	t.Parallel()
	agent := rig.Start(t, rig.Options{Vendors: []value.Vendor{}}).Agent()
	agent.Query(`{ claims { totalCount } claimTotals(groupBy: PHASE) { count } claimPayouts { totalCount } unlinkedClaims { totalCount } }`, nil).
		Is(`{"claims": {"totalCount": 0}, "claimTotals": [], "claimPayouts": {"totalCount": 0}, "unlinkedClaims": {"totalCount": 0}}`)
	rig.Equal(t, agent.Do(rig.Mutation("closeClaim", "k", vars{"claimId": demoClaim}, "")).Codes(), []string{"VENDOR_NOT_CONFIGURED"})
}
