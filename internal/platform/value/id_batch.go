package value

// NeighbouringIDs returns a generator of ids that share their first characters; the other 80 bits are
// random. A batch then writes to one place in each index, and not to one page for each row.
func NeighbouringIDs() func(Prefix) ID {
	const shared = 4
	start := Prefix("id").New().Unique()[:shared]
	return func(p Prefix) ID { return p.ID(start + p.New().Unique()[shared:]) }
}
