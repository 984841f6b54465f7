package entervo

import (
	"context"
	"net/http"

	"github.com/beevik/etree"
)

// ContractFilter narrows a search for contracts. Zero fields are not sent.
type ContractFilter struct {
	MinID, MaxID          int
	ValidFrom, ValidUntil Date
	Name                  string
	Number                string // contractNo
	Status                *Status
	MarkedForDeletion     *bool // delete
}

// CreateOptions apply to a new contract or consumer.
type CreateOptions struct {
	// TemplateID picks the template that fills what is left out. With nil, the
	// server's default does.
	TemplateID *int
}

// ListContracts searches contracts (GET /contracts). entervo does not page its lists.
func (c *Client) ListContracts(ctx context.Context, filter ContractFilter) ([]Contract, error) {
	call := plainCall("ListContracts", http.MethodGet, "/contracts")
	call.setBound("minId", int64(filter.MinID))
	call.setBound("maxId", int64(filter.MaxID))
	call.setDate("validFrom", filter.ValidFrom)
	call.setDate("validUntil", filter.ValidUntil)
	call.setText("name", filter.Name, MaxNameLength)
	call.setText("contractNo", filter.Number, 0)
	setCode(call, "status", filter.Status)
	call.setFlag("delete", filter.MarkedForDeletion)
	return sendForList[Contract](ctx, c, call, "contracts", "contract")
}

// CreateContract creates a contract (POST /contracts). Use the id in the
// result, which may differ from the requested one.
func (c *Client) CreateContract(ctx context.Context, contract NewContract, options CreateOptions) (*ContractDetail, error) {
	call := plainCall("CreateContract", http.MethodPost, "/contracts")
	call.creates = true
	setCode(call, "templateId", options.TemplateID)
	encoder{call: call, isNew: true}.newContract(call.document("contractDetail"), contract)
	return sendForOne[ContractDetail](ctx, c, call, nil, "contractDetail")
}

// GetContract returns a contract's short form (GET /contracts/{id}).
func (c *Client) GetContract(ctx context.Context, id int) (*Contract, error) {
	var contract *Contract
	err := c.send(ctx, newCall("GetContract", http.MethodGet, "/contracts/%d", id), func(root *etree.Element) (err error) {
		if root != nil && (root.Tag == "contracts" || root.Tag == "contractDetail") {
			root = root.SelectElement("contract")
		}
		if err := expectRoot(root, "contract"); err != nil {
			return err
		}
		contract, err = decodeWanted(c, root, func(got *Contract) bool { return got.ID == id })
		return err
	})
	return contract, err
}

// DeleteContract deletes a contract with its consumers (DELETE /contracts/{id}).
// The account needs service rights.
func (c *Client) DeleteContract(ctx context.Context, id int) error {
	call := newCall("DeleteContract", http.MethodDelete, "/contracts/%d", id)
	call.privileged = true
	return c.send(ctx, call, nil)
}

// GetContractDetail returns a contract with all fields (GET /contracts/{id}/detail).
func (c *Client) GetContractDetail(ctx context.Context, id int) (*ContractDetail, error) {
	call := newCall("GetContractDetail", http.MethodGet, "/contracts/%d/detail", id)
	return sendForOne(ctx, c, call, func(got *ContractDetail) bool { return got.ID == id }, "contractDetail")
}

// UpdateContract changes the given fields and leaves the rest
// (PUT /contracts/{id}/detail). It also blocks, unblocks and marks for deletion.
func (c *Client) UpdateContract(ctx context.Context, id int, changes ContractInput) (*ContractDetail, error) {
	call := newCall("UpdateContract", http.MethodPut, "/contracts/%d/detail", id)
	encoder{call: call}.contract(call.document("contractDetail"), id, changes)
	return sendForOne(ctx, c, call, func(got *ContractDetail) bool { return got.ID == id }, "contractDetail")
}
