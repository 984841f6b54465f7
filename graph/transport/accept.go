package transport

import (
	"cmp"
	"mime"
	"strconv"
	"strings"
)

const (
	mediaJSON        = "application/json"
	mediaGraphQL     = "application/graphql-response+json"
	mediaEventStream = "text/event-stream"
	mediaMultipart   = "multipart/mixed"

	// The formats of parts that Apollo's clients read.
	deferSpec        = "20220824"
	subscriptionSpec = "1.0"

	// maxMediaTypes is more than any real client names.
	maxMediaTypes = 32
)

// accepted is the quality that a client gives each format that we have.
type accepted struct{ json, graphQL, eventStream, deferredParts, subscriptionParts float64 }

func parseAccept(lines []string) (a accepted) {
	rest := strings.Join(lines, ",")
	for i := 0; i < maxMediaTypes && rest != ""; i++ {
		var item string
		item, rest, _ = strings.Cut(rest, ",")
		switch media, parameters, quality := parseMediaRange(item); {
		case media == mediaJSON:
			a.json = max(a.json, quality)
		case media == mediaGraphQL:
			a.graphQL = max(a.graphQL, quality)
		case media == mediaEventStream:
			a.eventStream = max(a.eventStream, quality)
		case media != mediaMultipart:
		case parameters["subscriptionspec"] == subscriptionSpec:
			a.subscriptionParts = max(a.subscriptionParts, quality)
		case parameters["deferspec"] == deferSpec || parameters["deferspec"]+parameters["incrementalspec"]+parameters["subscriptionspec"] == "":
			a.deferredParts = max(a.deferredParts, quality)
		}
	}
	return a
}

// parseMediaRange gives the quality 0 to an item that is malformed.
func parseMediaRange(item string) (media string, parameters map[string]string, quality float64) {
	if !strings.Contains(item, ";") {
		return strings.ToLower(strings.TrimSpace(item)), nil, 1
	}
	media, parameters, err := mime.ParseMediaType(item)
	quality, _ = strconv.ParseFloat(cmp.Or(parameters["q"], "1"), 64)
	if valid := err == nil && 0 <= quality && quality <= 1; !valid {
		return "", nil, 0
	}
	return media, parameters, quality
}

// wantsErrorStatus reports whether the client prefers the media type in which an invalid request gets HTTP 4xx.
func (a accepted) wantsErrorStatus() bool { return a.graphQL > 0 && a.graphQL >= a.json }

// onlyEvents reports whether even a single response must come as server-sent events.
func (a accepted) onlyEvents() bool { return a.eventStream > 0 && a.json+a.graphQL == 0 }

// incremental reports whether the client accepts deferred fragments as later parts.
func (a accepted) incremental() bool { return a.deferredParts > 0 && !a.onlyEvents() }
