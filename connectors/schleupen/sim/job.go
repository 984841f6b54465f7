package sim

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"
)

// Failure is how a task or process is made to fail.
type Failure struct {
	// Reason is the text that its status shows.
	Reason string
	// Code is a task's status: VE (the default) or GE, or else VM or GM, which
	// leave it to FinishByHand. A process ends with a negative market answer.
	Code string
}

// job is a Vorgang or a Geschäftsprozess.
type job struct {
	op        string
	isProcess bool
	// apply does the work and enters it in the ledger. It runs under the lock.
	apply func()

	warnings       []string
	messages       []message
	contractNumber string

	started, due time.Time
	ended        time.Time // zero while it runs
	failure      *Failure
}

// message is a market message that a process sends.
type message struct{ category, reason, title string }

func (s *Simulator) startTask(id string, j *job) response {
	id = cmp.Or(id, uuid.NewString())
	s.start(id, j, s.config.TaskDuration)
	return created("/Vorgangsstatus/%s", id)
}

func (s *Simulator) startProcess(j *job) response {
	id := strconv.FormatInt(s.id(0), 10)
	j.isProcess = true
	s.start(id, j, s.config.ProcessDuration)
	return created("/Geschaeftsprozessstatus/%s", id)
}

// start schedules a job. It replaces the status of an earlier job with the same id, which still runs.
func (s *Simulator) start(id string, j *job, duration time.Duration) {
	j.started = s.Now()
	j.due = j.started.Add(duration)
	if planned := s.failures[j.op]; len(planned) > 0 {
		j.failure, s.failures[j.op] = &planned[0], planned[1:]
	}
	s.jobs[strings.ToLower(id)] = j
	s.After(duration, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		if j.ended.IsZero() {
			s.end(j)
		}
	})
}

func (s *Simulator) end(j *job) {
	j.ended = s.Now()
	if j.failure == nil {
		j.apply()
	}
}

// FailNext makes the next task or process that the operation starts fail when
// its time is up. Its work is not done.
func (s *Simulator) FailNext(op string, failure Failure) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.failures[op] = append(s.failures[op], failure)
}

// Fail ends a running task or process now. It reports whether there was one.
func (s *Simulator) Fail(id string, failure Failure) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	j := s.jobs[strings.ToLower(id)]
	if j == nil || !j.ended.IsZero() {
		return false
	}
	j.failure = &failure
	s.end(j)
	return true
}

// FinishByHand carries out a task that ended as VM or GM, as a clerk would. It
// reports whether there was one.
func (s *Simulator) FinishByHand(id string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	j := s.jobs[strings.ToLower(id)]
	if j == nil || j.isProcess || j.ended.IsZero() || j.failure == nil || !strings.HasSuffix(j.failure.Code, "M") {
		return false
	}
	j.failure = nil
	s.end(j)
	return true
}

// ForgetStatus makes the status of a task or process answer 404 from now on.
// Its work is done all the same.
func (s *Simulator) ForgetStatus(id string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.jobs, strings.ToLower(id))
}

// third returns 0, 1 or 2: the third of its duration that a running job is in.
func (j *job) third(now time.Time) int {
	return int(min(2, max(0, 3*now.Sub(j.started)/max(1, j.due.Sub(j.started)))))
}

// SetProcessDuration sets the duration of processes that start from now on.
func (s *Simulator) SetProcessDuration(duration time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.config.ProcessDuration = duration
}
