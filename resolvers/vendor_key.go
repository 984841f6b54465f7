package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/workflow/vendorkey"
)

func (r mutationResolver) LinkVendorKey(ctx context.Context, in vendorkey.LinkInput, key string) (*model.PersonPayload, error) {
	return payload[model.PersonPayload](vendorkey.Link(ctx, r.services.Operations, caller(ctx), in, key))
}

func (r mutationResolver) UnlinkVendorKey(ctx context.Context, in vendorkey.UnlinkInput, key string) (*model.PersonPayload, error) {
	return payload[model.PersonPayload](vendorkey.Unlink(ctx, r.services.Operations, caller(ctx), in, key))
}
