package model

import "github.com/stadttor/stadttor/internal/workflow/vendorkey"

// The types of vendor_key.graphqls.
type (
	LinkVendorKeyInput   = vendorkey.LinkInput
	UnlinkVendorKeyInput = vendorkey.UnlinkInput
)
