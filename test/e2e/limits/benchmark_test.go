//go:build unix

package limits_test

import (
	"fmt"
	"runtime"
	"syscall"
	"testing"
	"time"

	"github.com/stadttor/stadttor/test/rig"
)

const (
	timeBudget   = 100 * time.Millisecond
	memoryBudget = 50e6
)

// spent returns the processor time and the bytes that this process has taken so far.
func spent(b *testing.B) (time.Duration, uint64) {
	var usage syscall.Rusage
	rig.Must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()), memory.TotalAlloc
}

// BenchmarkRefusal fails where a refusal takes more than its budget, the client's
// work included. It judges processor time, which other programs do not stretch.
func BenchmarkRefusal(b *testing.B) {
	r := start(b, nil)
	agent := at(r.Gateway, r.Agent())
	all := excesses()
	for setting, limit := range measured {
		all = append(all, excess{"one over " + setting, setting, limit.with(limit.most + 3)})
	}
	sent := 0
	for _, excess := range all {
		for transport, send := range transports {
			b.Run(excess.name+"/"+transport, func(b *testing.B) {
				timeBefore, bytesBefore := spent(b)
				for b.Loop() {
					// A document that the gateway has seen would come from its cache.
					unseen := excess.request
					sent++
					unseen.Query += fmt.Sprint(" #", sent)
					refused(b, send(agent, b, unseen), "LIMIT_EXCEEDED", excess.setting)
				}
				timeAfter, bytesAfter := spent(b)
				took, allocated := (timeAfter-timeBefore)/time.Duration(b.N), float64(bytesAfter-bytesBefore)/float64(b.N)
				b.ReportMetric(took.Seconds()*1e3, "cpu-ms/op")
				b.ReportMetric(allocated/1e6, "MB/op")
				if took > timeBudget || allocated > memoryBudget {
					b.Errorf("a refusal took %v and %.0f MB", took, allocated/1e6)
				}
			})
		}
	}
}
