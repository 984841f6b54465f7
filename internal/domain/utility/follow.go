package utility

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// MarketMessage is a message that a process sent to another market partner.
type MarketMessage struct {
	ProcessNumber     *string        `json:"processNumber,omitzero"`
	TaskNumber        *string        `json:"taskNumber,omitzero"`
	Number            *string        `json:"number,omitzero"`
	Reference         *string        `json:"reference,omitzero"`
	Category          *string        `json:"category,omitzero"`
	TransactionReason *string        `json:"transactionReason,omitzero"`
	Status            *string        `json:"status,omitzero"`
	Problem           *string        `json:"problem,omitzero"`
	Answers           []MarketAnswer `json:"answers,omitzero"`
}

// MarketAnswer is a market partner's answer to a message.
type MarketAnswer struct {
	At          *time.Time `json:"at,omitzero"`
	Process     *string    `json:"process,omitzero"`
	Code        *string    `json:"code,omitzero"`
	Description *string    `json:"description,omitzero"`
	Positive    *bool      `json:"positive,omitzero"`
}

// followStatus returns the Follow function of a write to Schleupen.
func followStatus[In any](s *Service) func(context.Context, *operation.Write[In, writeResult]) (operation.Verdict, error) {
	return func(ctx context.Context, w *operation.Write[In, writeResult]) (operation.Verdict, error) {
		return s.follow(ctx, w.Op, &w.Out)
	}
}

// follow reads the status of a task or process. An error of that call, even a 404,
// says nothing about the write.
func (s *Service) follow(ctx context.Context, op *operation.Operation, out *writeResult) (operation.Verdict, error) {
	if out.State == schleupen.FollowProcess {
		process, err := s.client.Process(ctx, out.StatusID)
		if err != nil {
			return operation.Undecided, err
		}
		out.ContractNumber, out.MarketMessages = process.ContractNumber, marketMessagesOf(process)
		text := strings.Trim(process.Step+": "+process.Description, ": ")
		outcome, state := process.Outcome(), cmp.Or(process.State, schleupen.ProcessActive)
		if outcome == schleupen.Succeeded {
			state = schleupen.ProcessSucceeded
		} else if process.State == "" && allAnswered(process) {
			// No answer is outstanding, and Schleupen may never send a status.
			outcome = schleupen.Unrecognised
		}
		return s.verdictOf(op, outcome, string(state), text, process.Problem)
	}
	task, err := s.client.Task(ctx, out.StatusID)
	if err != nil {
		return operation.Undecided, err
	}
	return s.verdictOf(op, task.Outcome(), string(task.Code), task.Description, task.Problem)
}

func allAnswered(process schleupen.Process) bool {
	return !slices.ContainsFunc(process.MarketMessages, func(m schleupen.MarketMessage) bool { return len(m.Answers) == 0 })
}

// verdictOf stores a status as the operation's progress, and returns its verdict. Only the
// outcome decides, since problem can hold mere warnings.
func (s *Service) verdictOf(op *operation.Operation, outcome schleupen.Outcome, code, text, problem string) (operation.Verdict, error) {
	problem = value.MaskNumbers(problem)
	op.Progress = &operation.Progress{Code: code, Text: value.OrNil(value.MaskNumbers(text))}
	if outcome == schleupen.Failed {
		return operation.Undecided, value.RejectedBy(value.Schleupen, code, problem)
	}
	for line := range strings.Lines(problem) {
		if line = strings.TrimSpace(line); line != "" {
			op.Progress.Warnings = append(op.Progress.Warnings, line)
		}
	}
	switch {
	case outcome == schleupen.Succeeded:
		return operation.Done, nil
	case outcome != schleupen.Pending && s.db.Now().Sub(op.CreatedAt) > s.clerkWait:
		// A clerk has not carried it out, or the code is not known, and either may last for ever.
		return operation.Undecided, nil
	default:
		return operation.Pending, nil
	}
}

// MarketMessages returns the messages of the process that an operation started, as Schleupen last showed them.
func (s *Service) MarketMessages(op *operation.Operation) ([]*MarketMessage, error) {
	starts, startErr := messagesOf(s.createContract, op)
	changes, changeErr := messagesOf(s.changeTariff, op)
	ends, endErr := messagesOf(s.endContract, op)
	return slices.Concat(starts, changes, ends), cmp.Or(startErr, changeErr, endErr)
}

func messagesOf[In any](k *operation.Kind[In, writeResult], op *operation.Operation) ([]*MarketMessage, error) {
	w, err := k.Decode(op)
	return value.OrZero(w).Out.MarketMessages, err
}

func marketMessagesOf(process schleupen.Process) (messages []*MarketMessage) {
	for _, m := range process.MarketMessages {
		message := &MarketMessage{
			ProcessNumber: value.OrNil(m.ProcessNumber), TaskNumber: value.OrNil(m.TaskNumber), Number: value.OrNil(m.Number),
			Reference: value.OrNil(m.Reference), Category: value.OrNil(m.Category), TransactionReason: value.OrNil(m.TransactionReason),
			Status: value.OrNil(m.Status), Problem: value.OrNil(value.MaskNumbers(m.Problem)),
		}
		for _, a := range m.Answers {
			message.Answers = append(message.Answers, MarketAnswer{
				At: value.OrNil(a.At), Process: value.OrNil(a.Process), Code: value.OrNil(a.Code),
				Description: value.OrNil(a.Description), Positive: a.Positive,
			})
		}
		messages = append(messages, message)
	}
	return messages
}
