package debit

import (
	"context"
	"maps"
	"slices"
	"strconv"

	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The vendor states no limits for free parameters; these are the gateway's.
const (
	maxParameters     = 50
	maxParameterKey   = 64
	maxParameterValue = 1000
)

var (
	msgParameterKey = value.NewMessage("debit.parameterKey",
		"A key is made of ASCII letters, digits and _ . : -", "Ein Schlüssel besteht aus ASCII-Buchstaben, Ziffern und _ . : -")
	msgParameterOwn   = value.NewMessage("debit.parameterOwn", "The gateway uses this key itself.", "Diesen Schlüssel verwendet das Gateway selbst.")
	msgParameterTwice = value.NewMessage("debit.parameterTwice", "This key is given twice.", "Dieser Schlüssel ist doppelt angegeben.")
	msgParameterCount = value.NewMessage("debit.parameterCount", "At most {0} parameters are allowed.", "Erlaubt sind höchstens {0} Parameter.")
)

// Parameter is the operator's own data on a customer or a session.
type Parameter struct {
	Key   string `json:"key"`
	Value string `json:"value"`
}

// ParameterInput sets a parameter, or deletes it where there is no value.
type ParameterInput struct {
	Key   string
	Value *string
}

func isReserved(key string) bool { return key == markKey || key == purposeKey || key == claimKey }

func parametersOf(remote micropayment.FreeParams) []Parameter {
	parameters := []Parameter{}
	for _, key := range slices.Sorted(maps.Keys(remote)) {
		if !isReserved(key) && remote[key] != "" {
			parameters = append(parameters, Parameter{key, remote[key]})
		}
	}
	return parameters
}

func (s *Service) checkParameters(check value.Check, given []ParameterInput) micropayment.FreeParams {
	check.That(len(given) <= maxParameters, "parameters", msgParameterCount, strconv.Itoa(maxParameters))
	params := micropayment.FreeParams{}
	for i, p := range given[:min(len(given), maxParameters)] {
		item := check.Item("parameters", i)
		_, twice := params[p.Key]
		item.Text("key", p.Key, maxParameterKey)
		item.That(micropayment.IsFreeParamKey(p.Key), "key", msgParameterKey)
		item.That(!isReserved(p.Key), "key", msgParameterOwn)
		item.That(!twice, "key", msgParameterTwice)
		s.checkVerbatim(item, "value", p.Value, maxParameterValue)
		params[p.Key] = value.OrZero(p.Value)
	}
	return params
}

// SessionParametersInput changes a session's free parameters.
type SessionParametersInput struct {
	DebitSessionID value.ID
	Parameters     []ParameterInput
}

type parameterChange struct {
	Params micropayment.FreeParams `json:"freeParams"`
}

// SetSessionParameters changes the given free parameters of a session, and leaves the others.
func (s *Service) SetSessionParameters(ctx context.Context, caller auth.Caller, in SessionParametersInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "setDebitSessionParameters", Key: key, Input: in}
	return s.submitForStaff(ctx, request, agents, in.DebitSessionID, func(_ *event.Tx, session *Session) (operation.Step, error) {
		check := value.NewCheck()
		check.Require(len(in.Parameters) > 0, "parameters")
		if session.Status == Replaced {
			check.Fail(value.Conflict, sessionField, msgWrongStatus, string(session.Status))
		}
		return s.setParameters.Step(parameterChange{s.checkParameters(check, in.Parameters)}), check.Err()
	})
}

func (s *Service) parametersKind() *operation.Kind[parameterChange, struct{}] {
	type write = operation.Write[parameterChange, struct{}]
	return &operation.Kind[parameterChange, struct{}]{
		Name:   "micropayment.sessionSet",
		Vendor: value.Micropayment,
		Prepare: func(ctx context.Context, w *write) error {
			session, err := s.storedSession(ctx, w.Op.SubjectID)
			if err == nil && session.Status == AwaitingApproval {
				_, _, err = s.ensureAwaiting(ctx, session)
			}
			return userError(err, "")
		},
		Send: func(ctx context.Context, w *write) (operation.Verdict, error) {
			return s.sendToSession(ctx, w.Op, func(key string) error { return s.client.SetSessionParams(ctx, key, w.In.Params) })
		},
		Repeatable: true,
		Apply:      recheckSession[parameterChange, struct{}],
	}
}
