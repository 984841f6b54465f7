package sim

import "time"

// SetStatusWithoutCode is SetStatus, but the feed's entry has an empty statusCode.
func (s *Simulator) SetStatusWithoutCode(fileNumber string, status Status) error {
	const codeField = 3
	return s.change(fileNumber, func(f *claimFile, now time.Time) error {
		s.main.setStatus(f, status, now)
		if pending := s.main.statusFeed.pending; len(pending) > 0 {
			pending[len(pending)-1].parts[codeField] = text("")
		}
		return nil
	})
}

// PostUndatedMessage puts a message into the feed with the year 20026, which cannot be read.
func (s *Simulator) PostUndatedMessage(fileNumber, message string) error {
	return s.change(fileNumber, func(f *claimFile, _ time.Time) error {
		s.main.messageFeed.push(record(dateTime(time.Date(20026, time.March, 4, 10, 0, 0, 0, time.UTC)), text(f.FileNumber), text(f.InvoiceNumber), text(message)))
		return nil
	})
}
