package auth

import (
	"encoding/json"
	"regexp"
	"slices"
)

// claims is a token's payload, or an object within it.
type claims map[string]json.RawMessage

// at returns the claim at a path such as "realm_access.roles", or nil. A name
// may itself hold dots, as URLs and Keycloak's client ids do.
func (c claims) at(path string) json.RawMessage {
	if path == "" {
		return nil
	}
	if claim, ok := c[path]; ok {
		return claim
	}
	for i, r := range path {
		var inner claims
		if r == '.' && json.Unmarshal(c[path[:i]], &inner) == nil {
			if claim := inner.at(path[i+1:]); claim != nil {
				return claim
			}
		}
	}
	return nil
}

var wholeNumber = regexp.MustCompile(`^[0-9]+$`)

// texts reads a claim that is a string, a whole number or a list of those. It
// reports false for any other form. A missing claim has no texts.
func (c claims) texts(path string) (texts []string, ok bool) {
	claim := c.at(path)
	if claim == nil {
		return nil, true
	}
	var items []json.RawMessage
	if json.Unmarshal(claim, &items) != nil {
		items = []json.RawMessage{claim}
	}
	for _, item := range items {
		text := string(item)
		if !wholeNumber.MatchString(text) && json.Unmarshal(item, &text) != nil {
			return nil, false
		}
		if string(item) != "null" && text != "" {
			texts = append(texts, text)
		}
	}
	return texts, true
}

// text reads a claim that holds at most one text. It never picks among several.
func (c claims) text(path string) (text string, ok bool) {
	texts, ok := c.texts(path)
	if texts = slices.Compact(texts); len(texts) == 1 {
		return texts[0], true
	}
	return "", ok && len(texts) == 0
}
