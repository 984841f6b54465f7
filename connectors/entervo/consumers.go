package entervo

import (
	"context"
	"net/http"

	"github.com/beevik/etree"
)

// ConsumerFilter narrows a list of consumers. Zero fields are not sent.
type ConsumerFilter struct {
	MinID, MaxID          int
	ValidFrom, ValidUntil Date
	Name                  string
	Status                *Status
	MarkedForDeletion     *bool  // delete
	CardNumber            string // cardno
	// Plate is looked for among all three plates (lpn).
	Plate                  string
	Plate1, Plate2, Plate3 string
	PresenceCheck          *PresenceCheck // ignorePresence
}

// ConsumerSearch narrows a search across contracts. Zero fields are not sent.
type ConsumerSearch struct {
	MinContractID, MaxContractID          int
	ContractValidFrom, ContractValidUntil Date
	ConsumerFilter
}

// UpdatedConsumer is the answer to an update.
type UpdatedConsumer struct {
	Consumer Consumer
	// Detail is nil where the server answered with the short form only.
	Detail *ConsumerDetail
}

// setConsumerFilter adds the filter to the query. suffix is appended to the names of the two date parameters.
func (c *call) setConsumerFilter(filter ConsumerFilter, suffix string) {
	c.setBound("minId", int64(filter.MinID))
	c.setBound("maxId", int64(filter.MaxID))
	c.setDate("validFrom"+suffix, filter.ValidFrom)
	c.setDate("validUntil"+suffix, filter.ValidUntil)
	c.setText("name", filter.Name, MaxNameLength)
	setCode(c, "status", filter.Status)
	c.setFlag("delete", filter.MarkedForDeletion)
	// The spelling is in doubt, and a server that ignored the wrong one would list everybody.
	c.setText("cardno", filter.CardNumber, 0)
	c.setText("cardNo", filter.CardNumber, 0)
	c.setText("lpn", filter.Plate, MaxPlateLength)
	c.setText("lpn1", filter.Plate1, MaxPlateLength)
	c.setText("lpn2", filter.Plate2, MaxPlateLength)
	c.setText("lpn3", filter.Plate3, MaxPlateLength)
	setCode(c, "ignorePresence", filter.PresenceCheck)
}

func consumerCall(op, method string, key ConsumerKey, resource string) *call {
	return newCall(op, method, "/consumers/%d,%d"+resource, key.ContractID, key.ID)
}

// ListContractConsumers lists a contract's consumers in short form
// (GET /contracts/{id}/consumers).
func (c *Client) ListContractConsumers(ctx context.Context, contractID int, filter ConsumerFilter) ([]Consumer, error) {
	call := newCall("ListContractConsumers", http.MethodGet, "/contracts/%d/consumers", contractID)
	call.setConsumerFilter(filter, "")
	return sendForList[Consumer](ctx, c, call, "consumers", "consumer")
}

// ListContractConsumerDetails lists a contract's consumers with all fields (GET /contracts/{id}/consumersdetail).
func (c *Client) ListContractConsumerDetails(ctx context.Context, contractID int, filter ConsumerFilter) ([]ConsumerDetail, error) {
	call := newCall("ListContractConsumerDetails", http.MethodGet, "/contracts/%d/consumersdetail", contractID)
	call.setConsumerFilter(filter, "")
	return sendForList[ConsumerDetail](ctx, c, call, "consumerDetails", "consumerDetail")
}

// CreateConsumer adds a consumer to a contract (POST /contracts/{id}/consumers).
func (c *Client) CreateConsumer(ctx context.Context, consumer NewConsumer, options CreateOptions) (*ConsumerDetail, error) {
	call := newCall("CreateConsumer", http.MethodPost, "/contracts/%d/consumers", consumer.ContractID)
	call.creates = true
	setCode(call, "templateId", options.TemplateID)
	encoder{call: call, isNew: true}.newConsumer(call.document("consumerDetail"), consumer)
	return sendForOne(ctx, c, call, func(got *ConsumerDetail) bool { return got.ContractID == consumer.ContractID }, "consumerDetail")
}

// ListConsumers searches the consumers of all contracts (GET /consumers).
func (c *Client) ListConsumers(ctx context.Context, search ConsumerSearch) ([]Consumer, error) {
	call := plainCall("ListConsumers", http.MethodGet, "/consumers")
	call.setBound("minContractId", int64(search.MinContractID))
	call.setBound("maxContractId", int64(search.MaxContractID))
	call.setDate("validFromContract", search.ContractValidFrom)
	call.setDate("validUntilContract", search.ContractValidUntil)
	call.setConsumerFilter(search.ConsumerFilter, "Consumer")
	return sendForList[Consumer](ctx, c, call, "consumers", "consumer")
}

// GetConsumer returns a consumer's short form (GET /consumers/{cid},{id}).
func (c *Client) GetConsumer(ctx context.Context, key ConsumerKey) (*Consumer, error) {
	call := consumerCall("GetConsumer", http.MethodGet, key, "")
	return sendForOne(ctx, c, call, func(got *Consumer) bool { return got.Key() == key }, "consumer")
}

// GetConsumerDetail returns a consumer with all fields (GET /consumers/{cid},{id}/detail).
func (c *Client) GetConsumerDetail(ctx context.Context, key ConsumerKey) (*ConsumerDetail, error) {
	call := consumerCall("GetConsumerDetail", http.MethodGet, key, "/detail")
	return sendForOne(ctx, c, call, func(got *ConsumerDetail) bool { return got.Key() == key }, "consumerDetail")
}

// UpdateConsumer changes the given fields and leaves the rest
// (PUT /consumers/{cid},{id}/detail). It also blocks, unblocks, neutralises and
// marks for deletion.
func (c *Client) UpdateConsumer(ctx context.Context, key ConsumerKey, changes ConsumerInput) (*UpdatedConsumer, error) {
	call := consumerCall("UpdateConsumer", http.MethodPut, key, "/detail")
	encoder{call: call}.consumer(call.document("consumerDetail"), key, changes)
	var updated *UpdatedConsumer
	err := c.send(ctx, call, func(root *etree.Element) error {
		if err := expectRoot(root, "consumerDetail", "consumer"); err != nil {
			return err
		}
		if root.Tag == "consumer" {
			short, err := decodeWanted(c, root, func(got *Consumer) bool { return got.Key() == key })
			if err == nil {
				updated = &UpdatedConsumer{Consumer: *short}
			}
			return err
		}
		detail, err := decodeWanted(c, root, func(got *ConsumerDetail) bool { return got.Key() == key })
		if err == nil {
			updated = &UpdatedConsumer{Consumer: detail.Consumer, Detail: detail}
		}
		return err
	})
	return updated, err
}

// DeleteConsumer deletes a consumer (DELETE /consumers/{cid},{id}). The account
// needs service rights.
func (c *Client) DeleteConsumer(ctx context.Context, key ConsumerKey) error {
	call := consumerCall("DeleteConsumer", http.MethodDelete, key, "")
	call.privileged = true
	return c.send(ctx, call, nil)
}
