package sim

import "regexp"

// ReplaceInDirectory sets the text of an element in a delivery's line of the directory.
func (s *Simulator) ReplaceInDirectory(entryNumber, element, value string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	e := s.entries[entryNumber]
	e.listing = e.listing.replace(element, value)
}

// ReplaceInEntry sets the text of an element in a delivery's report.
func (s *Simulator) ReplaceInEntry(entryNumber, element, value string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	e := s.entries[entryNumber]
	e.report = e.report.replace(element, value)
}

func (m markup) replace(element, value string) markup {
	pattern := regexp.MustCompile(`<ns2:` + element + `>[^<]*</ns2:` + element + `>`)
	return markup(pattern.ReplaceAllLiteralString(string(m), string(text(markup(element), value))))
}

// StopPaging limits the directory to size lines. If it has more, it sets morehits but names
// no next page. No real message shows whether the vendor names one.
func (s *Simulator) StopPaging(size int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.directoryLimit = size
}
