package debit

import (
	"cmp"
	"context"

	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// wire returns the session as Micropayment is asked to create it, without its customer.
func (s *Session) wire(key string) micropayment.NewSession {
	params := micropayment.FreeParams{markKey: s.mark}
	for _, p := range s.Parameters {
		params[p.Key] = p.Value
	}
	if s.Prepayment {
		params[purposeKey] = prepaymentPurpose
	} else if s.DebtID != "" {
		params[purposeKey] = string(s.DebtID)
	}
	return micropayment.NewSession{
		ID: key, Amount: s.RequestedAmount.Cents, Currency: s.RequestedAmount.Currency,
		Title: value.OrZero(s.Title), PayText: value.OrZero(s.StatementText), FreeParams: params,
		IP: s.Origin.IP, ProjectCampaign: s.Origin.Campaign, WebmasterAccount: s.Origin.WebmasterAccount, WebmasterCampaign: s.Origin.WebmasterCampaign,
		Mandate: micropayment.Mandate{
			Reference: s.Mandate.Reference, SignedOn: micropayment.Date(s.Mandate.SignedOn.String()), Recurrence: recurrences[cmp.Or(s.Recurrence, Recurring)],
		},
	}
}

func (s *Service) createAtVendor(ctx context.Context, customer string, session micropayment.NewSession) (micropayment.CreatedSession, error) {
	if session.CustomerID = customer; !s.sepa() {
		session.Mandate = micropayment.Mandate{}
	}
	return s.client.CreateSession(ctx, session)
}

// reopen creates a session again that a newer one has overwritten at Micropayment, which holds
// only one unconfirmed session for each payer. It collects nothing, so it can be repeated.
func (s *Service) reopen(ctx context.Context, session *Session) (*Session, error) {
	customer, err := s.setAccountOf(ctx, session, sessionField)
	if err != nil {
		return nil, err
	}
	session.mark = session.ID.Unique()
	sent := session.wire(keyPrefix + Prefix.New().Unique())
	answer, err := s.createAtVendor(ctx, customer, sent)
	if err != nil {
		return nil, err
	}
	err = s.log.UpdateFor(ctx, []value.ID{session.PersonID}, func(tx *event.Tx) error { return storeCreation(tx, session.ID, sent, answer) })
	if err != nil {
		return nil, err
	}
	return s.storedSession(ctx, session.ID)
}
