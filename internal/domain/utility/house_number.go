package utility

import (
	"cmp"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgHouseNumber = value.NewMessage("utility.houseNumber",
	"The house number does not fit Schleupen's fields of 8, 4 and 8 characters.", "Die Hausnummer passt nicht in Schleupens Felder mit 8, 4 und 8 Zeichen.")

// leadingNumber is the longest number or range of numbers at the start that fits Hausnummer.
var leadingNumber = regexp.MustCompile(`^([0-9/ –-]{0,7}[0-9])([^0-9].*)$`)

// splitHouseNumber spreads a number that is too long for one field over Hausnummer,
// Hausnummernzusatz and Hausnummernteil. One that does not fit is cut short.
func splitHouseNumber(text string) (number, suffix, part string, fits bool) {
	within := func(text string, limit int) bool { return utf8.RuneCountInString(text) <= limit }
	if within(text, schleupen.MaxHouseNumber) {
		return text, "", "", true
	}
	found := leadingNumber.FindStringSubmatch(text)
	if found == nil {
		return string([]rune(text)[:schleupen.MaxHouseNumber]), "", "", false
	}
	number, rest := found[1], strings.TrimSpace(found[2])
	first, others, _ := strings.Cut(rest, " ")
	switch {
	case within(rest, schleupen.MaxHouseNumberSuffix):
		return number, rest, "", true
	case within(first, schleupen.MaxHouseNumberSuffix) && within(others, schleupen.MaxHouseNumberPart):
		return number, first, others, true
	case within(rest, schleupen.MaxHouseNumberPart):
		return number, "", rest, true
	default:
		return number, "", "", false
	}
}

// personAddressOf is addressOf for a person's own addresses, which have the shorter house number.
func personAddressOf(a person.AddressInput) schleupen.Address {
	address := addressOf(a)
	address.HouseNumber, address.HouseNumberSuffix, address.HouseNumberPart, _ = splitHouseNumber(cmp.Or(value.OrZero(a.HouseNumber), address.HouseNumber))
	return address
}
