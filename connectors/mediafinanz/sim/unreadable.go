package sim

import "time"

// SetStatusWithoutCode is SetStatus, but the feed's entry has an empty statusCode.
func (s *Simulator) SetStatusWithoutCode(fileNumber string, status Status) error {
	const codeField = 3
	return s.change(fileNumber, func(f *file, now time.Time) error {
		s.main.setStatus(f, status, now)
		if pending := s.main.statusFeed.pending; len(pending) > 0 {
			pending[len(pending)-1].parts[codeField] = text("")
		}
		return nil
	})
}

// PostUndatedMessage puts a message into the feed whose time cannot be read.
func (s *Simulator) PostUndatedMessage(fileNumber, message string) error {
	return s.change(fileNumber, func(f *file, _ time.Time) error {
		s.main.messageFeed.push(record(text("gestern"), text(f.FileNumber), text(f.InvoiceNumber), text(message)))
		return nil
	})
}
