package model

import "github.com/stadttor/stadttor/internal/domain/login"

// The types of login.graphqls.
type (
	Login            = login.Login
	RegisterMeInput  = login.RegisterInput
	LinkLoginInput   = login.LinkInput
	UnlinkLoginInput = login.LinkInput
)
