package entervo_test

import (
	"errors"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/connectors/entervo/sim"
)

const tormannXML = `<contract><name>Tormann</name><xValidFrom>2026-04-01</xValidFrom><xValidUntil>2027-03-31</xValidUntil></contract>` +
	`<person><firstName>Tormann</firstName></person><stdAddr><street>Am Tor 3</street><town>Köln</town><postbox>50667</postbox></stdAddr>`

func contracts(t *testing.T, w *world) {
	ctx := t.Context()
	created := must(w.CreateContract(ctx, newContract("Tormann"), entervo.CreateOptions{TemplateID: new(sim.CompanyTemplate)}))
	w.sent("POST /contracts?templateId=5", "contractDetail", tormannXML)
	w.appliedOnce(sim.OpCreateContract, "Tormann")
	short := entervo.Contract{ID: 2, Name: "Tormann", ValidFrom: day("2026-04-01"), ValidUntil: day("2027-03-31"), BranchID: new(3100)}
	equal(t, created.Contract, short)
	equal(t, created.Person, entervo.Person{Title: "Firma", FirstName: "Tormann", Surname: "Vorlage", Language: "0"})

	result(t, must(w.GetContract(ctx, 2)), &short)
	w.sent("GET /contracts/2")
	result(t, must(w.GetContractDetail(ctx, 2)), created)
	w.sent("GET /contracts/2/detail")
	result(t, must(w.ListContracts(ctx, entervo.ContractFilter{
		MinID: 2, MaxID: 9, ValidFrom: day("2020-01-01"), ValidUntil: day("2040-01-01"), Name: "Tor", Number: "1",
		Status: new(entervo.StatusActive), MarkedForDeletion: new(false),
	})), []entervo.Contract{short})
	w.sent("GET /contracts?contractNo=1&delete=0&maxId=9&minId=2&name=Tor&status=0&validFrom=2020-01-01&validUntil=2040-01-01")

	want := must(w.GetContractDetail(ctx, 7))
	equal(t, want.Memo, "alt")
	want.Memo, want.Status, want.MarkedForDeletion = "", entervo.StatusBlocked, true
	equal(t, must(w.UpdateContract(ctx, 7, entervo.ContractInput{Memo: new(""), Status: new(entervo.StatusBlocked), MarkedForDeletion: new(true)})), want)
	w.sent("PUT /contracts/7/detail", "contractDetail", `<contract><id>7</id></contract><status>2</status><delete>1</delete><memo/>`)
	w.appliedOnce(sim.OpUpdateContract, "7 delete=1 memo= status=2")

	check(w.DeleteContract(ctx, 7))
	w.sent("DELETE /contracts/7")
	w.appliedOnce(sim.OpDeleteContract, "7")
	equal(t, errors.Is(errorOf(w.GetContract(ctx, 7)), connectors.ErrNotFound), true)
	equal(t, errors.Is(errorOf(w.GetConsumer(ctx, erika)), connectors.ErrNotFound), true)
	equal(t, must(w.ListContracts(ctx, entervo.ContractFilter{MinID: 3})), nil)
}

func consumers(t *testing.T, w *world) {
	ctx := t.Context()
	input := newConsumer("Öz", "1234567890123456")
	input.ValidUntil, input.Plate1 = day("2026-12-31"), new("K-ÖZ 9")
	created := must(w.CreateConsumer(ctx, input, entervo.CreateOptions{TemplateID: new(sim.NightTemplate)}))
	w.sent("POST /contracts/7/consumers?templateId=3", "consumerDetail",
		`<consumer><contractid>7</contractid><xValidUntil>2026-12-31</xValidUntil></consumer><person><surname>Öz</surname></person><surname>Öz</surname>`,
		`<identification><cardno>1234567890123456</cardno><validUntil>2026-12-31</validUntil></identification><lpn1>K-ÖZ 9</lpn1>`)
	w.appliedOnce(sim.OpCreateConsumer, "7/Öz/1234567890123456")
	short := entervo.Consumer{ID: 2, ContractID: 7, ValidFrom: day("2025-01-01"), ValidUntil: day("2026-12-31"), BranchID: new(3100)}
	equal(t, created.Consumer, short)
	equal(t, created.Card().Profile.Name, "Nachtparker")

	result(t, must(w.GetConsumer(ctx, short.Key())), &short)
	w.sent("GET /consumers/7,2")
	result(t, must(w.GetConsumerDetail(ctx, short.Key())), created)
	w.sent("GET /consumers/7,2/detail")
	result(t, must(w.ListContractConsumerDetails(ctx, 7, entervo.ConsumerFilter{MinID: 2})), []entervo.ConsumerDetail{*created})
	w.sent("GET /contracts/7/consumersdetail?minId=2")

	updated := must(w.UpdateConsumer(ctx, erika, entervo.ConsumerInput{
		Status: new(entervo.StatusBlocked), PresenceCheck: new(entervo.PresenceIgnoredOnce), Plate2: new(""),
	})).Detail
	w.sent("PUT /consumers/7,1/detail", "consumerDetail", `<consumer><id>1</id><contractid>7</contractid></consumer>`,
		`<identification><ignorePresence>1</ignorePresence><status>2</status></identification><status>2</status><ignorePresence>1</ignorePresence><lpn2/>`)
	w.appliedOnce(sim.OpUpdateConsumer, "7,1 identification/ignorePresence=1 identification/status=2 ignorePresence=1 lpn2= status=2")
	equal(t, []string{updated.Surname, updated.Plate1, updated.Plate2}, []string{"Korn", "MG-EK 1", ""})
	equal(t, updated.Status.Blocked() && updated.PresenceCheck == entervo.PresenceIgnoredOnce, true)

	taken := errorOf(w.CreateConsumer(ctx, newConsumer("Zweiter", "4711"), entervo.CreateOptions{}))
	equal(t, errors.Is(taken, entervo.ErrCardInUse), true)
	failed(t, errorOf(w.UpdateConsumer(ctx, erika, entervo.ConsumerInput{ValidUntil: day("2031-01-01")})), connectors.Refused, entervo.CodeOutlivesContract)

	check(w.DeleteConsumer(ctx, erika))
	w.sent("DELETE /consumers/7,1")
	w.appliedOnce(sim.OpDeleteConsumer, "7,1")
	equal(t, must(w.CreateConsumer(ctx, newConsumer("Zweiter", "4711"), entervo.CreateOptions{})).Card().Number, "4711")
}

func consumerSearches(t *testing.T, w *world) {
	ctx := t.Context()
	must(w.sim.AddConsumer(sim.Consumer{ContractID: 7, Surname: "Anders", ValidFrom: "2026-01-01", Blocked: true, Plates: [3]string{2: "D-A 3"}}))
	for query, c := range map[string]struct {
		filter entervo.ConsumerFilter
		id     int
	}{
		"cardNo=4711&cardno=4711":                    {entervo.ConsumerFilter{CardNumber: "4711"}, 1},
		"lpn=MG-EK+2":                                {entervo.ConsumerFilter{Plate: "MG-EK 2"}, 1},
		"lpn1=MG-EK+1&lpn2=MG-EK+2":                  {entervo.ConsumerFilter{Plate1: "MG-EK 1", Plate2: "MG-EK 2"}, 1},
		"lpn3=D-A+3":                                 {entervo.ConsumerFilter{Plate3: "D-A 3"}, 2},
		"delete=0&name=Anders":                       {entervo.ConsumerFilter{Name: "Anders", MarkedForDeletion: new(false)}, 2},
		"ignorePresence=0&maxId=1":                   {entervo.ConsumerFilter{MaxID: 1, PresenceCheck: new(entervo.PresenceChecked)}, 1},
		"status=2":                                   {entervo.ConsumerFilter{Status: new(entervo.StatusBlocked)}, 2},
		"validFrom=2026-01-01&validUntil=2030-12-31": {entervo.ConsumerFilter{ValidFrom: day("2026-01-01"), ValidUntil: day("2030-12-31")}, 2},
	} {
		found := must(w.ListContractConsumers(ctx, 7, c.filter))
		w.sent("GET /contracts/7/consumers?" + query)
		if len(found) != 1 || found[0].ID != c.id {
			t.Errorf("%s found %v, want consumer %d", query, found, c.id)
		}
	}
	found := must(w.ListConsumers(ctx, entervo.ConsumerSearch{
		MinContractID: 7, MaxContractID: 8, ContractValidFrom: day("2025-01-01"), ContractValidUntil: day("2031-01-01"),
		ConsumerFilter: entervo.ConsumerFilter{ValidFrom: day("2026-01-01"), ValidUntil: day("2032-01-01")},
	}))
	w.sent("GET /consumers?maxContractId=8&minContractId=7&validFromConsumer=2026-01-01&validFromContract=2025-01-01" +
		"&validUntilConsumer=2032-01-01&validUntilContract=2031-01-01")
	equal(t, []int{len(found), found[0].ID}, []int{1, 2})
}

func facilities(t *testing.T, w *world) {
	ctx := t.Context()
	both := []entervo.FreeFacility{
		{ValidFrom: day("2026-01-01"), ValidUntil: day("2026-01-02"), FacilityID: 3101},
		{ValidFrom: day("2026-07-01"), ValidUntil: day("2026-07-01"), FacilityID: 3102},
	}
	check(w.AddFreeFacilities(ctx, 7, both[:1]))
	w.sent("POST /contracts/7/freefacilities", "contractFreeFacilities",
		`<contractFreeFacility><xValidFrom>2026-01-01</xValidFrom><xValidUntil>2026-01-02</xValidUntil><facilityid>3101</facilityid></contractFreeFacility>`)
	w.appliedOnce(sim.OpAddFreeFacilities, "7/3101/2026-01-01/2026-01-02")
	check(w.AddFreeFacilities(ctx, 7, both[1:]))
	result(t, must(w.ListFreeFacilities(ctx, 7)), both)
	w.sent("GET /contracts/7/freefacilities")
	check(w.DeleteFreeFacilities(ctx, 7))
	w.sent("DELETE /contracts/7/freefacilities")
	equal(t, must(w.ListFreeFacilities(ctx, 7)), both[:1])

	off := newWorld(t, sim.Config{NoFreeFacilities: true})
	failed(t, off.AddFreeFacilities(ctx, 7, both), connectors.Refused, entervo.CodeFreeFacilitiesOff)
}

func batches(t *testing.T, w *world) {
	ctx := t.Context()
	batch := must(w.StartContractBatch(ctx, []entervo.NewContract{newContract("Tormann")}, entervo.BatchOptions{TemplateID: new(0)}))
	w.sent("POST /contracts/batchRequest?errorHandlingMode=0&templateId=0", "contractDetails", "<contractDetail>", tormannXML, "</contractDetail>")
	w.appliedOnce(sim.OpStartContractBatch, "Tormann")
	equal(t, batch, &entervo.Batch{ID: 1, Type: entervo.BatchOfContracts, Status: entervo.BatchWaiting})
	w.sim.Advance(time.Second / 2)
	equal(t, must(w.GetBatch(ctx, 1)).Status, entervo.BatchRunning)
	w.sent("GET /batchRequest/1")
	w.sim.Advance(time.Second / 2)
	result(t, must(w.GetBatch(ctx, 1)), &entervo.Batch{
		ID: 1, Type: entervo.BatchOfContracts, Status: entervo.BatchFinished, Contracts: []entervo.Contract{*must(w.GetContract(ctx, 2))},
	})

	w.sim.FailNextBatch()
	must(w.StartConsumerBatch(ctx, []entervo.NewConsumer{newConsumer("A", "1")}, entervo.BatchOptions{OnError: entervo.ContinueOnError}))
	w.sent("POST /consumers/batchRequest?errorHandlingMode=2", "consumerDetails", `<consumerDetail><consumer><contractid>7</contractid></consumer>`,
		`<person><surname>A</surname></person><surname>A</surname><identification><cardno>1</cardno></identification></consumerDetail>`)
	w.sim.Advance(time.Second)
	equal(t, must(w.GetBatch(ctx, 2)).Status, entervo.BatchFailed)
	equal(t, len(w.sim.Consumers(7)), 1)
}

func TestBatchErrorHandling(t *testing.T) {
	for mode, want := range map[entervo.ErrorHandling]struct {
		status       entervo.BatchStatus
		listed, made int
	}{
		entervo.RollBackOnError: {entervo.BatchFailed, 1, 0},
		entervo.StopOnError:     {entervo.BatchFinishedWithErrors, 1, 1},
		entervo.ContinueOnError: {entervo.BatchFinishedWithErrors, 2, 2},
	} {
		w := newWorld(t, sim.Config{})
		records := []entervo.NewConsumer{newConsumer("A", "1"), newConsumer("B", "4711"), newConsumer("C", "3")}
		started := must(w.StartConsumerBatch(t.Context(), records, entervo.BatchOptions{OnError: mode}))
		w.appliedOnce(sim.OpStartConsumerBatch, "7/A/1;7/B/4711;7/C/3")
		w.sim.Advance(time.Second)
		batch := must(w.GetBatch(t.Context(), started.ID))
		equal(t, batch.Status, want.status)
		equal(t, []int{len(batch.Consumers), len(w.sim.Consumers(7)) - 1}, []int{want.listed, want.made})
		equal(t, batch.ConsumerErrors, []entervo.Problem{{Code: "10064", Summary: "Refused", Message: "Another consumer has that card"}})
	}
}

func TestTextArrivesAsTyped(t *testing.T) {
	w := newWorld(t, sim.Config{})
	const text = "Ä & <b> \"ß\" ']]>' +%\r\nzwei\t€ 🚗"
	detail := must(w.UpdateContract(t.Context(), 7, entervo.ContractInput{Name: new(text), Memo: new("-1")}))
	equal(t, []string{w.sim.ContractField(7, "contract/name"), detail.Name, detail.Memo}, []string{text, text, "-1"})
	equal(t, len(must(w.ListContracts(t.Context(), entervo.ContractFilter{Name: text}))), 1)
}
