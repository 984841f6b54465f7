package sim

import (
	"cmp"

	"github.com/google/uuid"
)

func (s *Simulator) readContract(f *fields) *Contract {
	f.need("Vertragsnummer", "Geschaeftsbereich")
	number, division := f.text("Vertragsnummer", 16), f.text("Geschaeftsbereich", 4)
	contract := lookUp(f.request, "Der Vertrag", s.contracts, number)
	if contract.Division != division {
		f.refuse(notFound("Der Vertrag '%s' wurde im Geschäftsbereich '%s' nicht gefunden.", number, division))
	}
	return contract
}

func checkOrigin(f *fields) {
	f.text("Herkunft", 35)
	f.text("HerkunftVersion", 10)
}

func checkBillingFields(f *fields) {
	children(f, "Abrechnungsfeldwerte", func(f *fields) string {
		f.need("Feldreferenz", "Wert")
		return f.text("Feldreferenz", anyLength) + f.text("Wert", 40)
	})
}

func (s *Simulator) changeInstalment(r *request) response {
	var amount, from, id string
	contract := object(r, r.body, func(f *fields) *Contract {
		f.need("Abschlag", "GueltigAb")
		if s.config.OtherReading {
			amount = f.fixed("Abschlag", string(f.take("Abschlag")), 12, 2)
		} else {
			amount = f.decimal("Abschlag", 12, 2)
		}
		from, id = f.date("GueltigAb"), f.text("Identifikation", 36)
		if id != "" && (len(id) != 36 || uuid.Validate(id) != nil) {
			f.reject("Identifikation", "ist keine GUID")
		}
		f.integer("Anzahl")
		f.date("DatumNaechsteSollstellung")
		f.oneOf("Ermittlungsart", "Berechnen", "Keine", "FesterBetrag", "FesterBetragProAbrechnungsperiode",
			"GleichmaessigLetzterAbschlagMitRest", "EinmaligAendernWennHoeherAlsAlt", "EinmaligAendernWennNiedrigerAlsAlt",
			"ImmerAendernWennHoeherAlsAlt", "ImmerAendernWennNiedrigerAlsAlt")
		f.date("BriefdruckDatum")
		f.text("BriefdruckFormular", anyLength)
		checkOrigin(f)
		return s.readContract(f)
	})
	if r.refusal != nil {
		return *r.refusal
	}
	return s.startTask(id, &job{op: OpChangeInstalment, failure: failIfEnded(contract, from), apply: func() {
		contract.Instalment, contract.InstalmentFrom = amount, from
		s.Record(OpChangeInstalment, Key(contract.Number, amount, from))
	}})
}

// failIfEnded returns a failure if the day is after the contract's end, and else nil.
func failIfEnded(contract *Contract, day string) *Failure {
	if contract.End != "" && day > contract.End {
		return &Failure{Reason: "Der Vertrag endet bereits am " + contract.End + "."}
	}
	return nil
}

func (s *Simulator) changeTariff(r *request) response {
	var tariff, from string
	contract := object(r, r.body, func(f *fields) *Contract {
		f.need("Tarifkuerzel", "GueltigAb")
		tariff, from = f.text("Tarifkuerzel", 8), f.date("GueltigAb")
		checkBillingFields(f)
		return s.readContract(f)
	})
	if r.refusal != nil {
		return *r.refusal
	}
	j := &job{op: OpChangeTariff, failure: failIfEnded(contract, from), apply: func() {
		contract.Tariff, contract.TariffFrom = tariff, from
		s.Record(OpChangeTariff, Key(contract.Number, tariff, from))
	}}
	if from < s.today() {
		j.warnings = []string{"Der Wechsel gilt rückwirkend; bereits gestellte Rechnungen sind zu prüfen."}
	}
	return s.startProcess(j)
}

func (s *Simulator) terminateContract(r *request) response {
	var end, reason string
	contract := object(r, r.body, func(f *fields) *Contract {
		f.need("Vertragsende")
		end, reason = f.date("Vertragsende"), cmp.Or(f.text("Transaktionsgrund", 3), "E01")
		checkOrigin(f)
		return s.readContract(f)
	})
	if r.refusal != nil {
		return *r.refusal
	}
	j := &job{
		op: OpTerminateContract, failure: failIfEnded(contract, end), messages: []message{{"E02", reason, "Abmeldung"}},
		apply: func() {
			contract.End, contract.EndReason = end, reason
			s.Record(OpTerminateContract, Key(contract.Number, end))
		},
	}
	if meter := s.meters[contract.MeterNumber]; meter != nil && len(meter.Readings) == 0 {
		j.warnings = []string{"Es liegt kein Zählerstand vor; der Endstand wird geschätzt."}
	}
	return s.startProcess(j)
}
