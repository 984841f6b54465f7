package parking

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/sync/errgroup"
	"golang.org/x/text/unicode/norm"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// maxPlateContracts limits the contracts that are read to tell an exact plate from longer ones that contain it.
const maxPlateContracts = 20

// germanPlate matches a German plate: the letters of district and series, then the number with an optional E or H.
var germanPlate = regexp.MustCompile(`^(\pL{2,5})([0-9]{1,4}[EH]?)$`)

// plateOf normalises and checks a licence plate as people type it.
func plateOf(check value.Check, field, typed string) string {
	plate := normalizePlate(typed)
	check.Text(field, plate, entervo.MaxPlateLength)
	return plate
}

func normalizePlate(typed string) string {
	return strings.ToUpper(strings.Join(strings.Fields(norm.NFC.String(typed)), " "))
}

// plateKey returns a plate's letters and digits, which is what a camera reads.
func plateKey(plate string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, strings.ToUpper(norm.NFKC.String(plate)))
}

// plateSpellings returns the usual ways to write a plate, since entervo compares its text.
func plateSpellings(typed string) []string {
	key := plateKey(typed)
	spellings := []string{normalizePlate(typed), key}
	if parts := germanPlate.FindStringSubmatch(key); parts != nil {
		letters, number := []rune(parts[1]), parts[2]
		for split := max(1, len(letters)-2); split <= min(3, len(letters)-1); split++ {
			district, series := string(letters[:split]), string(letters[split:])
			spellings = append(spellings, district+"-"+series+" "+number, district+" "+series+" "+number, district+"-"+series+"-"+number, district+"-"+series+number)
		}
	}
	spellings = slices.DeleteFunc(spellings, func(s string) bool { return s == "" || len([]rune(s)) > entervo.MaxPlateLength })
	return slices.Compact(slices.Sorted(slices.Values(spellings)))
}

func (c ConsumerData) hasPlate(plate string) bool {
	return slices.ContainsFunc(c.LicencePlates, func(own string) bool { return plateKey(own) == plateKey(plate) })
}

// listByPlate is ListConsumers for every spelling of the search's plate.
func (s *Service) listByPlate(ctx context.Context, search entervo.ConsumerSearch) ([]entervo.Consumer, error) {
	spellings := plateSpellings(search.Plate)
	lists := make([][]entervo.Consumer, len(spellings))
	var calls errgroup.Group
	for i, spelling := range spellings {
		calls.Go(func() (err error) {
			one := search
			one.Plate = spelling
			lists[i], err = s.client.ListConsumers(ctx, one)
			return err
		})
	}
	err := calls.Wait()
	return without(slices.Concat(lists...), nil, entervo.Consumer.Key), err
}

// without returns the items whose keys are not among the others', each once.
func without[T any, K comparable](items, others []T, keyOf func(T) K) (rest []T) {
	seen := make(map[K]bool, len(others))
	for _, other := range others {
		seen[keyOf(other)] = true
	}
	for _, item := range items {
		if k := keyOf(item); !seen[k] {
			seen[k], rest = true, append(rest, item)
		}
	}
	return rest
}

// plateUse lists the consumers who have a plate.
type plateUse struct {
	plate   string
	holders []plateHolder
	// incomplete is set where too many plates contain this one to read them all.
	incomplete bool
}

type plateHolder struct {
	contractNumber int
	ConsumerData
}

// setHoldersIn takes the plate's holders in one contract from its consumers, and reports whether there are any.
func (use *plateUse) setHoldersIn(contractNumber int, consumers []ConsumerData) (found bool) {
	use.holders = slices.DeleteFunc(use.holders, func(h plateHolder) bool { return h.contractNumber == contractNumber })
	for _, consumer := range consumers {
		if consumer.hasPlate(use.plate) {
			use.holders, found = append(use.holders, plateHolder{contractNumber, consumer}), true
		}
	}
	return found
}

// findPlate finds the consumers with exactly this plate. entervo's search also matches parts and
// returns no plates, so the consumers that it lists are read again.
func (s *Service) findPlate(ctx context.Context, plate string) (plateUse, error) {
	use := plateUse{plate: plate}
	listed, err := s.listByPlate(ctx, entervo.ConsumerSearch{ConsumerFilter: entervo.ConsumerFilter{Plate: plate}})
	if err != nil {
		return use, err
	}
	numbers := slices.Compact(slices.Sorted(slices.Values(mapSlice(listed, func(c entervo.Consumer) int { return c.ContractID }))))
	use.incomplete = len(numbers) > maxPlateContracts
	for _, number := range numbers[:min(len(numbers), maxPlateContracts)] {
		consumers, err := ignoreNotFound(s.fetchConsumers(ctx, key{number: number}))
		if err != nil {
			return use, err
		}
		use.setHoldersIn(number, consumers)
	}
	return use, nil
}

// PersonsWithPlate returns the persons who park a car, however its plate is spelled.
// It asks entervo only if it is turned on and the text has the form of a German plate.
func (s *Service) PersonsWithPlate(ctx context.Context, caller auth.Caller, text string) ([]value.ID, error) {
	if s.client == nil || !caller.IsStaff() || !germanPlate.MatchString(plateKey(text)) {
		return nil, nil
	}
	ctx, cancel := context.WithTimeout(ctx, optionalReadTimeout)
	defer cancel()
	use, err := s.findPlate(ctx, text)
	if err != nil {
		return nil, err
	}
	contracts, err := linkedContracts(s.db.Read(ctx), use.holders, func(h plateHolder) int { return h.contractNumber })
	var persons []value.ID
	for _, c := range contracts {
		if !isGone(c.Record) {
			persons = append(persons, c.PersonID)
		}
	}
	return distinct(persons), err
}
