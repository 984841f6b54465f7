package notice

import (
	"cmp"
	"context"
	"slices"
	"time"

	"golang.org/x/text/language"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// languageCodes are used in settings, in templates' names and in the database.
var languageCodes = []string{value.English: "en", value.German: "de"}

func codeOf(l value.Language) string { return languageCodes[l] }

// IsLanguage reports whether notices can be written in the language with this code.
func IsLanguage(code string) bool { return slices.Contains(languageCodes, code) }

// RememberLanguage stores the language of a person's mail: the first supported one in an
// Accept-Language header. A header that names none changes nothing.
func (s *Service) RememberLanguage(ctx context.Context, personID value.ID, acceptLanguage string) error {
	tags, _, _ := language.ParseAcceptLanguage(acceptLanguage) // A malformed header names none.
	for _, tag := range tags {
		base, _, _ := tag.Raw()
		if code := base.String(); IsLanguage(code) {
			if known, err := storedLanguage(s.db.Read(ctx), personID); known == code || err != nil {
				return err
			}
			return s.db.UpdateUnlocked(ctx, func(tx *db.Tx) error {
				return tx.Exec(`INSERT INTO notice_languages (person_id, language) VALUES (?, ?)
					ON CONFLICT (person_id) DO UPDATE SET language = excluded.language`, personID, code)
			})
		}
	}
	return nil
}

func storedLanguage(r db.Reader, personID value.ID) (string, error) {
	return db.Value[string](r, `SELECT language FROM notice_languages WHERE person_id = ?`, personID)
}

func (s *Service) languageOf(r db.Reader, personID value.ID) (value.Language, error) {
	code, err := storedLanguage(r, personID)
	return languageWithCode(cmp.Or(code, s.options.Language)), err
}

func languageWithCode(code string) value.Language {
	return value.Language(slices.Index(languageCodes, code))
}

// phrase is a text in each language.
type phrase [2]string

func formatDay(l value.Language, day *value.Date) string {
	if day == nil {
		return ""
	}
	return day.Start(time.UTC).Format(phrase{"2 January 2006", "02.01.2006"}[l])
}

func formatTime(l value.Language, at time.Time) string {
	return at.In(value.Berlin).Format(phrase{"2 January 2006, 15:04:05 (German time)", "02.01.2006, 15:04:05 Uhr"}[l])
}
