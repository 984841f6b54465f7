package model

import (
	"time"

	"github.com/stadttor/stadttor/internal/domain/login"
)

// The types of login.graphqls.
type (
	Login            = login.Login
	RegisterMeInput  = login.RegisterInput
	LinkLoginInput   = login.LinkInput
	UnlinkLoginInput = login.LinkInput

	IssueActivationCodeInput   = login.IssueCodeInput
	RedeemActivationCodeInput  = login.RedeemInput
	RequestActivationCodeInput = login.RequestCodeInput
)

// ActivationCodePayload has no operation, since the journal would keep the code.
type ActivationCodePayload struct {
	Outcome
	Code      *string
	ExpiresAt *time.Time
}
