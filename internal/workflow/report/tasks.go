package report

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/task"
)

// TaskTotal counts the open tasks of one kind.
type TaskTotal struct {
	Kind     task.Kind
	Count    int
	OldestAt time.Time
}

// TaskTotals counts the open tasks by kind. The kind with the oldest task comes first.
func (s *Service) TaskTotals(ctx context.Context, caller auth.Caller, createdBefore *time.Time) ([]*TaskTotal, error) {
	where := db.And(caller.StaffOnly(), db.Where("closed_at IS NULL"), db.Maybe("created_at < ?", createdBefore))
	totals := []*TaskTotal{}
	err := s.db.Read(ctx).Each(`SELECT kind, COUNT(*), MIN(created_at) FROM tasks WHERE `+where.SQL()+` GROUP BY kind ORDER BY 3, 1`, where.Args(), func(scan db.Scan) error {
		total := new(TaskTotal)
		totals = append(totals, total)
		return scan(&total.Kind, &total.Count, &total.OldestAt)
	})
	return totals, err
}
