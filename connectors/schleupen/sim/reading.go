package sim

import (
	"cmp"
	"net/http"
	"slices"
)

type meterImport struct {
	meter     *Meter
	readings  []Reading
	overwrite bool
}

// importReadings accepts all of a list or none. It keeps an earlier reading of the same
// time unless told otherwise, but enters each import in the ledger.
func (s *Simulator) importReadings(r *request) response {
	imports := array(r, r.body, s.readImport)
	if r.refusal != nil {
		return *r.refusal
	}
	for _, item := range imports {
		meter := item.meter
		for _, reading := range item.readings {
			i := slices.IndexFunc(meter.Readings, func(known Reading) bool {
				return known.Register == reading.Register && known.At.Equal(reading.At)
			})
			if i < 0 {
				meter.Readings = append(meter.Readings, reading)
			} else if item.overwrite {
				meter.Readings[i] = reading
			}
			s.Record(OpImportReadings, Key(meter.Number, reading.Register.OBIS, reading.Value))
		}
	}
	return response{status: http.StatusCreated}
}

func (s *Simulator) readImport(f *fields) meterImport {
	f.need("Zaehlernummer", "Zeitpunkt", "Zaehlwerksstaende")
	at := f.time("Zeitpunkt", "2006-01-02T15:04Z07:00")
	reason := cmp.Or(f.text("Ablesegrund", 2), "05")
	f.text("Ablesekennzeichen", 3)
	f.oneOf("Ableseverantwortlicher", "LIE", "MSB", "VNB")
	meter := lookUp(f.request, "Der Zähler", s.meters, f.text("Zaehlernummer", 20))
	if division := f.text("Geschaeftsbereich", 4); division != "" && meter.Division != "" && division != meter.Division {
		f.refuse(notFound("Der Zähler '%s' wurde im Geschäftsbereich '%s' nicht gefunden.", meter.Number, division))
	}
	numberKey := "Zaehlwerknummer"
	if s.config.OtherReading {
		numberKey = "Zaehlwerksnummer"
	}
	return meterImport{
		meter:     meter,
		overwrite: f.oneOf("BestehendeAktualisieren", "J", "N") == "J",
		readings: children(f, "Zaehlwerksstaende", func(f *fields) Reading {
			f.need("Stand")
			f.decimal("Brennwert", 3, 9)
			f.decimal("Zustandszahl", 3, 9)
			wanted := Register{f.text(numberKey, 16), f.text("ObisCode", anyLength), f.text("Zaehlwerksart", anyLength)}
			return Reading{Value: f.decimal("Stand", 12, 6), At: at, Reason: reason, Register: meter.register(f.request, wanted)}
		}),
	}
}

// register returns the one register that matches all the given fields.
func (m *Meter) register(r *request, wanted Register) Register {
	if len(m.Registers) == 0 {
		return wanted
	}
	differs := func(wanted, has string) bool { return wanted != "" && wanted != has }
	fitting := slices.DeleteFunc(slices.Clone(m.Registers), func(has Register) bool {
		return differs(wanted.Number, has.Number) || differs(wanted.OBIS, has.OBIS) || differs(wanted.Kind, has.Kind)
	})
	switch len(fitting) {
	case 1:
		return fitting[0]
	case 0:
		r.refuse(notFound("Das Zählwerk wurde am Zähler '%s' nicht gefunden.", m.Number))
	default:
		r.refuse(invalid("Das Zählwerk ist am Zähler '%s' nicht eindeutig.", m.Number))
	}
	return wanted
}
