package value

import (
	"context"
	"strings"
)

// UserErrorCode classifies an error that the caller can fix.
type UserErrorCode string

// The user error codes.
const (
	Invalid        UserErrorCode = "INVALID"
	Required       UserErrorCode = "REQUIRED"
	NotFound       UserErrorCode = "NOT_FOUND"
	Conflict       UserErrorCode = "CONFLICT"
	KeyReused      UserErrorCode = "KEY_REUSED"
	VendorRejected UserErrorCode = "VENDOR_REJECTED"
	Expired        UserErrorCode = "EXPIRED"
	Declined       UserErrorCode = "DECLINED"
)

// UserError is an error that the caller can fix. It is stored as a key with
// arguments, so that each reader gets it in their own language.
type UserError struct {
	Code       UserErrorCode `json:"code"`
	Key        Message       `json:"key"`
	Args       []string      `json:"args,omitempty"`
	Field      []string      `json:"field,omitempty"`
	VendorCode *string       `json:"vendorCode,omitempty"`
}

// Message returns the error's text in the request's language.
func (e UserError) Message(ctx context.Context) string { return e.Key.In(LanguageOf(ctx), e.Args...) }

// UserErrors is the error of a refused input or write.
type UserErrors []UserError

// Error names the keys only: arguments can hold personal data.
func (errs UserErrors) Error() string {
	keys := make([]string, len(errs))
	for i, e := range errs {
		keys[i] = string(e.Key)
	}
	return "refused: " + strings.Join(keys, ", ")
}

// Refuse returns one user error for a field of the mutation's input. The path
// is written with dots; "" blames no field.
func Refuse(code UserErrorCode, path string, message Message, args ...string) UserErrors {
	refusal := UserError{Code: code, Key: message, Args: args}
	if path != "" {
		refusal.Field = strings.Split("input."+path, ".")
	}
	return UserErrors{refusal}
}

var (
	msgNotFound       = NewMessage("notFound", "There is no such object.", "Dieses Objekt gibt es nicht.")
	msgVendorRejected = NewMessage("vendorRejected", "{0} refused: {1}", "{0} hat abgelehnt: {1}")
	msgVendorSilent   = NewMessage("vendorRejected.silent", "{0} refused without giving a reason.", "{0} hat ohne Angabe von Gründen abgelehnt.")
)

// Missing says that an id is unknown. Someone else's id gets the same answer.
func Missing(path string) UserErrors { return Refuse(NotFound, path, msgNotFound) }

// RejectedBy returns a vendor's refusal as a user error, with bank and card numbers masked.
func RejectedBy(vendor Vendor, code, text string) UserErrors {
	refusal := Refuse(VendorRejected, "", msgVendorRejected, vendor.Name(), MaskNumbers(text))
	if text == "" {
		refusal = Refuse(VendorRejected, "", msgVendorSilent, vendor.Name())
	}
	refusal[0].VendorCode = OrNil(code)
	return refusal
}
