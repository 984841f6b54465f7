package sim

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
)

// Subject is a company or a private person that the vendor knows.
type Subject struct {
	// IdentificationNumber is assigned if it is empty. In DE, AT and LU it has fourteen
	// digits and starts with 0; elsewhere it starts with 1.
	IdentificationNumber string
	// Name is the company's name or the person's surname.
	Name      string
	FirstName string
	// Private marks a person: never a search hit, and reported on by order only.
	Private bool

	Street, HouseNumber, HouseNumberAffix, Postcode, City string
	// Country defaults to DE.
	Country string

	// LegalForm and RegisterType are keys, such as LEFO-DE-10 and RETY-DE-2.
	LegalForm, RegisterType, RegisterID, VATID string
	DiallingCode, PhoneNumber, Email, Website  string

	// Index is the solvency index 2.0, from which the other ratings follow.
	// Default: a good one, derived from the name.
	Index int
	// CreditLimit is in whole euros. Default: derived from Index.
	CreditLimit   int
	NegativeFacts []string

	// OrderOnly makes report refuse with KeyOrderRequired until research is done.
	OrderOnly bool
	// Unavailable lists products that report refuses with KeyProductUnavailable.
	Unavailable []string
}

// Add stores a subject, replacing any with the same identification number, and returns that number.
func (s *Simulator) Add(subject Subject) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.subjects.add(subject).IdentificationNumber
}

// subjectIndex finds subjects without a scan.
type subjectIndex struct {
	byNumber map[string]*Subject
	// byTerm lists numbers by name word, postcode and Crefonummer. It may list
	// too many, after a replacement.
	byTerm   map[string][]string
	assigned int
}

func (d *subjectIndex) add(subject Subject) *Subject {
	subject.Country = cmp.Or(subject.Country, "DE")
	subject.Index = cmp.Or(subject.Index, 140+int(crc32.ChecksumIEEE([]byte(subject.Name))%150))
	subject.NegativeFacts = slices.Clone(subject.NegativeFacts)
	subject.Unavailable = slices.Clone(subject.Unavailable)
	if subject.IdentificationNumber == "" {
		subject.IdentificationNumber = d.freeNumber(subject.isDomestic())
	}
	var listed []string
	if old := d.byNumber[subject.IdentificationNumber]; old != nil {
		listed = old.terms()
	}
	for _, term := range subject.terms() {
		if !slices.Contains(listed, term) {
			listed = append(listed, term)
			d.byTerm[term] = append(d.byTerm[term], subject.IdentificationNumber)
		}
	}
	d.byNumber[subject.IdentificationNumber] = &subject
	return &subject
}

func (d *subjectIndex) freeNumber(domestic bool) string {
	prefix := "1999"
	if domestic {
		prefix = "0999"
	}
	for {
		d.assigned++
		if number := fmt.Sprintf("%s999%07d", prefix, d.assigned); d.byNumber[number] == nil {
			return number
		}
	}
}

// find returns up to limit matching subjects that have all the terms.
func (d *subjectIndex) find(terms []string, limit int, matches func(*Subject) bool) []*Subject {
	rarest := slices.MinFunc(terms, func(a, b string) int { return len(d.byTerm[a]) - len(d.byTerm[b]) })
	var found []*Subject
	for _, number := range d.byTerm[rarest] {
		subject := d.byNumber[number]
		own := subject.terms()
		lacks := func(term string) bool { return !slices.Contains(own, term) }
		if !slices.ContainsFunc(terms, lacks) && matches(subject) && !slices.Contains(found, subject) {
			if found = append(found, subject); len(found) == limit {
				break
			}
		}
	}
	return found
}

func (s *Subject) terms() []string {
	number := s.IdentificationNumber
	return append(searchTerms(s.Name, s.Postcode, number), "number:"+number[max(0, len(number)-10):])
}

func searchTerms(name, postcode, number string) []string {
	terms := strings.Fields(strings.ToLower(name))
	if postcode != "" {
		terms = append(terms, "postcode:"+postcode)
	}
	if number != "" {
		terms = append(terms, "number:"+number)
	}
	return terms
}

// fold makes names equal that differ only in case and spacing.
func fold(name string) string { return strings.Join(strings.Fields(strings.ToLower(name)), " ") }

func (s *Subject) isDomestic() bool { return slices.Contains(domesticCountries, s.Country) }

func (s *Subject) kind() markup {
	if s.Private {
		return "privateperson"
	}
	return "company"
}

func (s *Subject) nameAndAddress() markup {
	name := text("companyname", s.Name)
	if s.Private {
		name = join(text("surname", s.Name), text("firstname", s.FirstName))
	}
	return join(name, text("street", s.Street), text("housenumber", s.HouseNumber), text("housenumberaffix", s.HouseNumberAffix),
		text("postcode", s.Postcode), text("city", s.City), key("country", s.Country))
}
