package simkit

import "strings"

// IBANRemainder returns the ISO 7064 remainder of an IBAN of at least four characters, which is 1
// for a valid one. It returns -1 if a character is neither a digit nor a capital letter.
func IBANRemainder(iban string) (remainder int) {
	for _, character := range iban[4:] + iban[:4] {
		switch value := strings.IndexRune("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ", character); {
		case value < 0:
			return -1
		case value < 10:
			remainder = (remainder*10 + value) % 97
		default:
			remainder = (remainder*100 + value) % 97
		}
	}
	return remainder
}
