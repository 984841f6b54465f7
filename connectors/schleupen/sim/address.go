package sim

import "cmp"

func readAddress(f *fields) Address {
	address := readPostal(f, 8)
	address.HouseNumberSuffix, address.HouseNumberPart = f.text("Hausnummernzusatz", 4), f.text("Hausnummernteil", 8)
	address.Kind = f.text("Art", 4)
	if address.HouseNumberSuffix != "" && address.HouseNumber == "" {
		f.reject("Hausnummernzusatz", "setzt eine Hausnummer voraus")
	}
	return address
}

func readShortAddress(f *fields) Address { return readPostal(f, 20) }

func readPostal(f *fields, houseNumberLimit int) Address {
	f.need("PLZ", "Ort")
	address := Address{
		Postcode: f.text("PLZ", 10), City: f.text("Ort", 40), District: f.text("Ortsteil", 40),
		Street: f.text("Strasse", 40), HouseNumber: f.text("Hausnummer", houseNumberLimit),
		POBox: f.text("Postfach", 10), Country: cmp.Or(f.text("Land", 4), "D"),
	}
	if (address.Street == "") != (address.HouseNumber == "") || (address.Street != "" && address.POBox != "") {
		f.refuse(invalid("Eine Anschrift hat Straße und Hausnummer, ein Postfach oder keines von beiden."))
	}
	return address
}

// findOrAddAddress returns the id of the person's identical address, and adds it if it is new.
func (s *Simulator) findOrAddAddress(person *Person, address Address) int64 {
	for _, known := range person.Addresses {
		known.Country = cmp.Or(known.Country, "D")
		if address.ID = known.ID; address == known {
			return known.ID
		}
	}
	address.ID = s.id(0)
	person.Addresses = append(person.Addresses, address)
	return address.ID
}

func (s *Simulator) addAddress(r *request) response {
	var unitID int64
	address := object(r, r.body, func(f *fields) Address {
		unitID = f.integer("Rechnungseinheit")
		return readAddress(f)
	})
	person := s.person(r, r.id(0))
	unit := s.unitOf(r, person.PIN, unitID)
	if r.refusal != nil {
		return *r.refusal
	}
	key := Key(person.PIN, address.Postcode, cmp.Or(address.Street, address.POBox), address.HouseNumber, unitID)
	if unit == nil {
		s.findOrAddAddress(person, address)
		s.Record(OpAddAddress, key)
		return created("/Person/%d", person.PIN)
	}
	return s.startTask("", &job{op: OpAddAddress, apply: func() {
		unit.InvoiceAddress = s.findOrAddAddress(person, address)
		s.Record(OpAddAddress, key)
	}})
}
