package sandbox

import (
	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/internal/domain/claim"
)

// mediaFinanzAccount accepts both client and partner authentication.
var mediaFinanzAccount = sim.Config{
	ClientID: "4711", ApplicationKey: "sandbox-application", ClientKey: "sandbox-mediafinanz", PartnerID: "815", PartnerKey: "sandbox-partner",
}

func newMediaFinanz(options Options) *sim.Simulator {
	config := mediaFinanzAccount
	config.ProcessingTime = options.Pace
	simulator := sim.New(config)
	simulator.StartFeeds()
	return simulator
}

func (s *Sandbox) mediaFinanz() simulator {
	account := mediaFinanzAccount
	return simulator{s.MediaFinanz, &s.MediaFinanz.Control, sim.WSDLPath, map[string]string{
		"MODE": "test", "POLL": "1s",
		"CLIENT_ID": account.ClientID, "APPLICATION_KEY": account.ApplicationKey, "CLIENT_KEY": account.ClientKey,
	}, s.seedMediaFinanz}
}

var runningClaims = []sim.Status{
	{Code: int(mediafinanz.StatusInProgress), Text: "in Bearbeitung"},
	{Code: int(mediafinanz.StatusDecisionAwaited), Text: "Ihre Entscheidung erwartet"},
	{Code: int(mediafinanz.StatusInProgress), Text: "in Bearbeitung"},
	{Code: int(mediafinanz.StatusCourtProceedings), Text: "gerichtliches Mahnverfahren"},
	{Code: int(mediafinanz.StatusLongTermObservation), Text: "Langzeitüberwachung"},
}

func (s *Sandbox) seedMediaFinanz(c *customerSeed) error {
	if c.index == 0 {
		if err := claim.MarkFeedsStarted(c.tx); err != nil {
			return err
		}
	}
	if !c.every(4, 0) {
		return nil
	}
	remote := c.newClaim("RE-"+c.number()+"-1", sim.Cents(31240+c.index*3717%40000))
	switch c.index / 4 % 3 {
	case 0:
		remote.Status, remote.Collected = paymentAgreed, 10000
	case 1:
		remote.Status, remote.Collected = paidInFull, remote.Total()
	default:
		remote.Status = runningClaims[c.index/12%len(runningClaims)]
	}
	handedOver := c.daysAgo(60 + c.index%200)
	remote.History = []sim.HistoryEntry{
		{Time: handedOver, Subject: "neu übergeben"},
		{Time: handedOver.AddDate(0, 0, 30), Subject: remote.Status.Text},
	}
	fileNumber, err := s.MediaFinanz.AddClaim(remote)
	if err != nil {
		return err
	}
	remote.FileNumber = fileNumber
	return claim.Insert(c.tx, c.storedClaim(c.id(claim.Prefix, ""), remote, handedOver))
}
