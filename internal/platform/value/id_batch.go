package value

// NeighbouringIDs makes ids whose first characters are the same, and whose other 80 bits are
// random. A batch then writes to one place in each index, and not to a page for each row.
func NeighbouringIDs() func(Prefix) ID {
	const shared = 4
	start := Prefix("id").New().Unique()[:shared]
	return func(p Prefix) ID { return p.ID(start + p.New().Unique()[shared:]) }
}
