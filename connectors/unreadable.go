package connectors

// Unreadable is one entry of a vendor's list that could not be read, while the others could.
type Unreadable struct {
	// Raw is the entry as XML. It can hold personal data.
	Raw []byte
	// Problem says what is wrong, and quotes no value.
	Problem string
}

// Error returns the problem.
func (u *Unreadable) Error() string { return u.Problem }
