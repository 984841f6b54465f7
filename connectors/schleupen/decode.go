package schleupen

import (
	"bytes"
	"encoding/json"
	"errors"
	"time"

	"github.com/stadttor/stadttor/connectors"
)

const byteOrderMark = "\uFEFF"

// errUnreadable replaces the JSON decoder's errors, which quote the answer.
var errUnreadable = errors.New("the answer is not the expected JSON object")

func decode[T any](body []byte, into *T) error {
	if json.Unmarshal(bytes.TrimPrefix(body, []byte(byteOrderMark)), into) != nil {
		return errUnreadable
	}
	return nil
}

// scalar reads a string, a number or a boolean as text, since the vendor
// sometimes quotes numbers. Anything else reads as empty.
type scalar string

func (s *scalar) UnmarshalJSON(data []byte) error {
	switch data[0] {
	case '"':
		return json.Unmarshal(data, (*string)(s))
	case 'n', '{', '[':
	default:
		*s = scalar(data)
	}
	return nil
}

// parseTime parses a time with or without seconds and offset; without an offset it is German time. It
// returns the zero time for invalid text and for year 1, which .NET writes for "never".
func (s scalar) parseTime() time.Time {
	for _, layout := range []string{
		time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04Z07:00", "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly,
	} {
		if at, err := time.ParseInLocation(layout, string(s), connectors.Berlin()); err == nil && at.Year() > 1 && at.UTC().Year() <= 9999 {
			return at.UTC()
		}
	}
	return time.Time{}
}
