package model

import (
	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The types of claim.graphqls.
type (
	Claim              = claim.Claim
	ClaimConnection    = value.Connection[*claim.Claim]
	ClaimEdge          = value.Edge[*claim.Claim]
	ClaimPhase         = claim.Phase
	ClaimStatus        = claim.Status
	ClaimClosingReason = claim.ClosingReason
	ClaimAccount       = claim.Account
	ClaimOption        = claim.Option
	ClaimPayload       struct{ Outcome }
)

// The types of claim_submit.graphqls.
type (
	ClaimKind                 = claim.Kind
	ClaimGround               = claim.Ground
	ClaimTerms                = claim.Terms
	ClaimDebtorInput          = claim.DebtorInput
	ClaimSalutation           = claim.Salutation
	ClaimDeliveryAddressInput = claim.DeliveryAddressInput
)

// The types of claim_actions.graphqls.
type (
	BookClaimPaymentInput = claim.DirectPaymentInput
	CloseClaimInput       = claim.CloseInput
	ObserveClaimInput     = claim.ObserveInput
	AnnotateClaimInput    = claim.AnnotateInput
	SendClaimMessageInput = claim.MessageInput
)

// The types of claim_analysis.graphqls.
type (
	ClaimFilter   = claim.Filter
	ClaimOrder    = claim.Order
	ClaimGrouping = claim.Grouping
	ClaimTotal    = claim.Total
)

// The types of claim_link.graphqls.
type (
	UnlinkedClaim           = claim.Unlinked
	UnlinkedClaimConnection = value.Connection[*claim.Unlinked]
	UnlinkedClaimEdge       = value.Edge[*claim.Unlinked]
	UnlinkClaimInput        = claim.UnlinkInput
)

// The types of claim_messages.graphqls.
type (
	ClaimHistoryEntry           = claim.HistoryEntry
	ClaimHistoryEntryConnection = value.Connection[*claim.HistoryEntry]
	ClaimHistoryEntryEdge       = value.Edge[*claim.HistoryEntry]
	ClaimMessage                = claim.Message
	ClaimMessageConnection      = value.Connection[*claim.Message]
	ClaimMessageEdge            = value.Edge[*claim.Message]
	ClaimInboxMessage           = claim.InboxMessage
	ClaimInboxMessageConnection = value.Connection[*claim.InboxMessage]
	ClaimInboxMessageEdge       = value.Edge[*claim.InboxMessage]
)

// The types of claim_payouts.graphqls.
type (
	ClaimPayout               = claim.Payout
	ClaimPayoutConnection     = value.Connection[*claim.Payout]
	ClaimPayoutEdge           = value.Edge[*claim.Payout]
	ClaimPayoutLine           = claim.PayoutLine
	ClaimPayoutLineConnection = value.Connection[*claim.PayoutLine]
	ClaimPayoutLineEdge       = value.Edge[*claim.PayoutLine]
	ClaimPayoutShare          = claim.PayoutShare
)
