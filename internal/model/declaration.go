package model

import (
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/declaration"
)

// The types of declaration.graphqls.
type (
	Declaration              = declaration.Declaration
	DeclarationKind          = declaration.Kind
	DeclarationStatus        = declaration.Status
	TerminationTiming        = declaration.Timing
	Declarant                = declaration.Declarant
	DeclarantInput           = declaration.Declarant
	DeclareTerminationInput  = declaration.TerminationInput
	DeclareWithdrawalInput   = declaration.WithdrawalInput
	CarryOutDeclarationInput = declaration.CarryOutInput
	CloseDeclarationInput    = declaration.CloseInput
	DeclarationFilter        = declaration.Filter
	DeclarationConnection    = value.Connection[*declaration.Declaration]
	DeclarationEdge          = value.Edge[*declaration.Declaration]
	DeclarationPayload       struct{ Outcome }
)
