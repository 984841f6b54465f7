package claim

import (
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// maskFor hides the bank and card numbers in free texts from an analyst. It skips nil.
func maskFor(caller auth.Caller, texts ...*string) {
	if caller.Role != auth.Analyst {
		return
	}
	for _, text := range texts {
		if text != nil {
			*text = value.MaskNumbers(*text)
		}
	}
}

// TextShownTo returns a copy of a free text as the caller may see it.
func TextShownTo(caller auth.Caller, text *string) *string {
	if text == nil {
		return nil
	}
	shown := *text
	maskFor(caller, &shown)
	return &shown
}

func maskClaims(caller auth.Caller, list ...*Claim) {
	for _, c := range list {
		maskFor(caller, c.Reason, c.Annotation, c.VendorInfo)
		c.Status.maskFor(caller)
		if c.Terms != nil {
			maskFor(caller, c.Terms.Note, c.Terms.GroundText)
		}
	}
}

func (s Status) maskFor(caller auth.Caller) {
	if s.ClosingReason != nil {
		maskFor(caller, s.ClosingReason.Explanation, s.ClosingReason.Note)
	}
}
