package person

import (
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// A Concern finds reasons not to trust a person, such as a block or a debt in collection.
// It reads only the database. A reason must not change while its cause lasts,
// because a new reason needs a new approval.
type Concern func(r db.Reader, personID value.ID) ([]task.Reason, error)

// AddConcern registers a Concern. Call it before serving.
func (s *Service) AddConcern(c Concern) { s.concerns = append(s.concerns, c) }

// Concerns returns all that the registered concerns find.
func (s *Service) Concerns(r db.Reader, personID value.ID) ([]task.Reason, error) {
	var all []task.Reason
	for _, find := range s.concerns {
		reasons, err := find(r, personID)
		if err != nil {
			return nil, err
		}
		all = append(all, reasons...)
	}
	return all, nil
}

// AskStaffIfConcerned makes a request wait if the customer who asks has a block or a debt in collection.
func (s *Service) AskStaffIfConcerned(r *operation.Ruling) error {
	reasons, err := s.Concerns(r.DB, r.Caller.PersonID)
	for _, reason := range reasons {
		r.AskStaff(reason.Key, reason.Args...)
	}
	return err
}
