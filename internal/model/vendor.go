package model

import "github.com/stadttor/stadttor/internal/platform/health"

// The types of vendor.graphqls.
type (
	VendorHealth = health.Vendor
	VendorStatus = health.Status
)
