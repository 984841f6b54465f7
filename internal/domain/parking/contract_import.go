package parking

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgAmbiguous = value.NewMessage("parking.twin",
	"entervo's answer could not tell this from entry {0}. Give both numbers of their own, or different names.",
	"In der Antwort von entervo wäre dies nicht von Eintrag {0} zu unterscheiden. Bitte beiden eine eigene Nummer oder verschiedene Namen geben.")

// ImportContractsInput creates many contracts in one batch.
type ImportContractsInput struct {
	Contracts []NewContractInput
	BatchOptions
}

// ImportContracts creates contracts in a batch, and follows it to its end. The gateway stores each at once, as pending.
func (s *Service) ImportContracts(ctx context.Context, caller auth.Caller, in ImportContractsInput, key string) (*operation.Operation, error) {
	return s.submitBulk(ctx, requestOf(caller, "importParkingContracts", in, key), func(f inputForm) (operation.Step, error) {
		f.template(in.TemplateNumber)
		if f.checkCount("contracts", len(in.Contracts), 1, maxRows); f.Err() != nil {
			return operation.Step{}, f.Err()
		}
		records := make([]newContract, len(in.Contracts))
		for i, input := range in.Contracts {
			var err error
			if records[i], err = input.storePending(f.withCheck(f.Item("contracts", i))); err != nil {
				return operation.Step{}, err
			}
			if twin := slices.IndexFunc(records[:i], records[i].isAmbiguousWith); twin >= 0 {
				f.Item("contracts", i).Fail(value.Conflict, "", msgAmbiguous, strconv.Itoa(twin))
			}
		}
		return s.importContracts.Step(batchInput[newContract]{records, in.BatchOptions}), nil
	})
}

// isAmbiguousWith reports whether entervo's answer could confuse two contracts, and so give one the other's number and holder.
func (n newContract) isAmbiguousWith(other newContract) bool {
	switch {
	case n.Name == nil || other.Name == nil:
		return false
	case n.Number != 0 && other.Number != 0:
		return n.Number == other.Number
	default:
		return n.matches(entervo.Contract{Name: strings.TrimSpace(*other.Name), ValidFrom: wireDay(other.ValidFrom), ValidUntil: wireDay(other.ValidUntil)})
	}
}

func (s *Service) contractImport() *operation.Kind[batchInput[newContract], *Batch] {
	return &operation.Kind[batchInput[newContract], *Batch]{
		Name:   "entervo.importContracts",
		Vendor: value.Entervo,
		Send: startBatch(func(ctx context.Context, records []newContract, options entervo.BatchOptions) (*entervo.Batch, error) {
			return s.client.StartContractBatch(ctx, mapSlice(records, func(n newContract) entervo.NewContract {
				return entervo.NewContract{ID: n.Number, ContractInput: n.wireNew()}
			}), options)
		}),
		Follow: followBatch(s, func(_ context.Context, records []newContract, batch *entervo.Batch, out *Batch) error {
			out.Numbers = map[value.ID]int{}
			for _, record := range records {
				i := slices.IndexFunc(batch.Contracts, func(listed entervo.Contract) bool {
					return record.matches(listed) && (record.Number == 0 || record.Number == listed.ID)
				})
				if i >= 0 {
					out.Numbers[record.ContractID], out.CreatedIDs = batch.Contracts[i].ID, append(out.CreatedIDs, record.ContractID)
				}
			}
			return nil
		}),
		VendorKey: "batch number",
		Adopt:     adoptBatch[newContract],
		Apply: func(tx *event.Tx, w *operation.Write[batchInput[newContract], *Batch]) error {
			return finishCreations(tx, w.In.Records, w.Out.Numbers)
		},
		Abandon: func(tx *event.Tx, w *operation.Write[batchInput[newContract], *Batch]) error {
			return finishCreations(tx, w.In.Records, nil)
		},
	}
}

// finishCreations gives the pending contracts their numbers, and rejects those without one.
func finishCreations(tx *event.Tx, records []newContract, numbers map[value.ID]int) error {
	for _, record := range records {
		if err := record.finishCreation(tx, createResult{Number: numbers[record.ContractID]}); err != nil {
			return err
		}
	}
	return nil
}
