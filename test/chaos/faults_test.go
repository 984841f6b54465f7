//go:build unix

package chaos_test

import (
	"net/http"
	"time"

	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// outage breaks something, and returns what repairs it.
type outage func() (end func())

func (r *run) planOutages() []outage {
	chance := dice(streamOutages)
	kill := func() func() {
		r.count("SIGKILLs")
		gateway := r.gateways[chance.IntN(len(r.gateways))].Ready()
		if gateway.Kill(); len(r.gateways) == 1 {
			gateway.Start() // No job ends until it is back.
			return func() { gateway.Ready() }
		}
		return func() {
			gateway.Start()
			gateway.Ready()
		}
	}
	stopRedis := func() func() {
		r.count("Redis stopped")
		r.redis.Stop()
		return r.redis.Start
	}
	flushAndHangRedis := func() func() {
		r.count("Redis flushed and hung")
		if err := r.redis.Client.FlushAll(r.t.Context()).Err(); err != nil {
			r.t.Fatal(err)
		}
		r.redis.Hang()
		return r.redis.Resume
	}
	stopVendor := func() func() {
		r.count("vendors stopped")
		vendor := sandbox.Vendors[chance.IntN(len(sandbox.Vendors))]
		r.StopVendor(vendor)
		return func() { r.StartVendor(vendor) }
	}
	round := []outage{kill, kill, kill, stopRedis, flushAndHangRedis, stopVendor}
	outages := make([]outage, r.outages)
	for i := range outages {
		outages[i] = round[i%len(round)]
	}
	chance.Shuffle(len(outages), func(i, j int) { outages[i], outages[j] = outages[j], outages[i] })
	return outages
}

// startVendorFaults spoils 7 in 100 vendor calls and 4 in 10 notifications.
func (r *run) startVendorFaults() {
	never := make(chan struct{})
	for i, vendor := range sandbox.Vendors {
		chance := dice(streamVendors + uint64(i))
		r.Control(vendor).DrawFaults(func(string) simkit.Fault {
			switch chance.IntN(100) {
			case 0, 1, 2:
				r.count("answers dropped")
				return simkit.Fault{DropAnswer: true}
			case 3:
				r.count("requests dropped")
				return simkit.Fault{DropRequest: true}
			case 4:
				r.count("timeouts after the effect")
				return simkit.Fault{HoldAnswer: never}
			case 5:
				r.count("timeouts before the effect")
				return simkit.Fault{Hold: never}
			case 6:
				r.count("bare 502s")
				return simkit.Fault{Status: http.StatusBadGateway}
			default:
				return simkit.Fault{}
			}
		})
	}
	chance := dice(streamNotifications)
	r.Micropayment.DrawNotificationFaults(func(debitsim.Notification) debitsim.NotificationFault {
		switch chance.IntN(10) {
		case 0, 1:
			r.count("notifications lost")
			return debitsim.NotificationFault{Lose: true}
		case 2:
			r.count("notifications repeated")
			return debitsim.NotificationFault{Repeat: 2}
		case 3:
			r.count("notifications overtaken")
			return debitsim.NotificationFault{Delay: 300 * time.Millisecond}
		default:
			return debitsim.NotificationFault{}
		}
	})
}

func (r *run) stopVendorFaults() {
	for _, vendor := range sandbox.Vendors {
		r.Control(vendor).ClearFaults()
	}
	r.Micropayment.ClearFaults()
}

// moveOnAtVendors has banks return debits and debtors pay. No commit of that
// news is answered, which to a feed's reader is a crash just after committing.
func (r *run) moveOnAtVendors() {
	r.MediaFinanz.Inject(simkit.Fault{Op: claimsim.OpCommitTransaction, Times: simkit.Always, DropAnswer: true})
	for i, w := range r.sent {
		switch {
		case i%2 == 0:
		case w.mutation == submitClaim:
			r.pay(w)
		case w.mutation == createDebitSession:
			for _, session := range w.sessions() {
				if r.Micropayment.Test().Return(session.ID, "Konto nicht gedeckt") == nil {
					r.count("debits returned")
				}
			}
		}
	}
	r.awaitFeeds()
}

func (r *run) pay(claim *write) {
	for _, theirs := range r.MediaFinanz.ClaimsByInvoice(claim.name) {
		if r.MediaFinanz.Pay(theirs.FileNumber, theirs.Outstanding()) == nil {
			r.count("claims paid")
		}
	}
}

// awaitFeeds returns when mediaFinanz has nothing more to tell.
func (r *run) awaitFeeds() {
	r.MediaFinanz.Advance(time.Second)
	servers.Until(r.t, "the feeds are committed", func() bool { return r.MediaFinanz.Uncommitted() == 0 })
}
