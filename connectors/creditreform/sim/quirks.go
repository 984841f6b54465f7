package sim

import "regexp"

// ReplaceInDirectory sets the text of an element in a delivery's line of the directory.
func (s *Simulator) ReplaceInDirectory(entryNumber, element, value string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	slot := s.entries[entryNumber]
	slot.listing = slot.listing.replace(element, value)
}

// ReplaceInEntry sets the text of an element in a delivery's report.
func (s *Simulator) ReplaceInEntry(entryNumber, element, value string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	slot := s.entries[entryNumber]
	slot.report = slot.report.replace(element, value)
}

func (m markup) replace(element, value string) markup {
	pattern := regexp.MustCompile(`<ns2:` + element + `>[^<]*</ns2:` + element + `>`)
	return markup(pattern.ReplaceAllLiteralString(string(m), string(text(markup(element), value))))
}

// StopPaging has the directory list at most size lines. Where it has more, it says
// morehits and names no next page. No real message shows which of the two the vendor does.
func (s *Simulator) StopPaging(size int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.directoryLimit = size
}
