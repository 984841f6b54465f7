package operation

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// RequestField is one value of a write's request.
type RequestField struct{ Name, Value string }

// RequestFields is Request as a flat list, with bank numbers masked. It leaves out what is not set.
func (op *Operation) RequestFields() ([]RequestField, error) {
	if op.Request() == nil {
		return nil, nil
	}
	decoder := json.NewDecoder(bytes.NewReader(op.input))
	decoder.UseNumber()
	var input any
	err := decoder.Decode(&input)
	return flatten([]RequestField{}, "", input), err
}

func flatten(fields []RequestField, name string, decoded any) []RequestField {
	switch decoded := decoded.(type) {
	case nil:
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(decoded)) {
			fields = flatten(fields, name+"."+key, decoded[key])
		}
	case []any:
		for i, item := range decoded {
			fields = flatten(fields, fmt.Sprint(name, ".", i+1), item)
		}
	default:
		if text := fmt.Sprint(decoded); text != "" {
			fields = append(fields, RequestField{strings.TrimPrefix(name, "."), value.MaskLongNumbers(text)})
		}
	}
	return fields
}
