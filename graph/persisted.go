package graph

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/cache/bounded"
	"github.com/stadttor/stadttor/graph/transport"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	manifestFormat  = "apollo-persisted-query-manifest"
	persistedQuery  = "persistedQuery"
	rememberedBytes = 8 << 20
)

var (
	// Clients know this code and this text, and send the document on seeing them.
	errUnknownHash = value.Errorf(transport.CodeUnknownHash, "PersistedQueryNotFound")
	errNotTrusted  = value.Errorf(value.CodeForbidden, "customers may run only the trusted documents (STADTTOR_TRUSTED_DOCUMENTS), and this is not one")
)

// persisted holds the documents that a request can name instead of sending.
type persisted struct {
	// remembered is automatic persisted queries, by their hash.
	remembered bounded.Map[string, string]
	// byID and trusted are nil without a manifest.
	byID    map[string]string
	trusted map[string]bool
}

func newPersisted() persisted {
	return persisted{remembered: bounded.New[string, string](rememberedBytes, 0)}
}

// Trust limits customers to the operations of a manifest in Apollo's format. It
// fails if one of them is not valid. Call it before serving.
func (s *Server) Trust(manifest []byte) error {
	var m struct {
		Format     string
		Version    int
		Operations []struct{ ID, Name, Body string }
	}
	err := json.Unmarshal(manifest, &m)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d is not JSON: %w", 1+bytes.Count(manifest[:syntax.Offset], []byte("\n")), err)
	}
	if err != nil || m.Format != manifestFormat || m.Version != 1 {
		return errors.New(`give a JSON file with "format": "` + manifestFormat + `", "version": 1 and "operations"`)
	}
	byID, trusted := map[string]string{}, map[string]bool{}
	for _, operation := range m.Operations {
		if other, taken := byID[operation.ID]; operation.ID == "" || operation.Body == "" || taken && other != operation.Body {
			return fmt.Errorf("the operation %q needs a body and an id of its own", operation.Name)
		}
		if _, errs := s.engine.input.Document(operation.Body); errs != nil {
			return fmt.Errorf("the operation %q: %s", operation.Name, errs[0].Message)
		}
		byID[operation.ID], trusted[operation.Body] = operation.Body, true
	}
	s.engine.persisted.byID, s.engine.persisted.trusted = byID, trusted
	return nil
}

// resolve fills in the query that a request names. It returns a hash where the
// query is to be remembered under it, once it has proved valid.
func (p persisted) resolve(caller auth.Caller, params *graphql.RawParams) (newHash string, err error) {
	id, err := persistedID(params)
	if err != nil {
		return "", err
	}
	if params.Query == "" {
		params.Query = p.byID[id]
	}
	switch {
	case p.trusted[params.Query]:
		return "", nil
	case p.trusted != nil && !caller.IsStaff():
		return "", errNotTrusted
	case id == "":
		return "", nil
	case params.Query == "":
		if params.Query, _ = p.remembered.Get(id); params.Query == "" {
			return "", errUnknownHash
		}
		return "", nil
	}
	if sum := sha256.Sum256([]byte(params.Query)); hex.EncodeToString(sum[:]) != id {
		return "", value.BadInput("`sha256Hash` is not the hash of `query`")
	}
	return id, nil
}

func persistedID(params *graphql.RawParams) (string, error) {
	if params.Extensions[persistedQuery] == nil {
		return "", nil
	}
	extension, _ := params.Extensions[persistedQuery].(map[string]any)
	id, _ := extension["sha256Hash"].(string)
	if id == "" || extension["version"] != json.Number("1") {
		return "", value.BadInput("`persistedQuery` must have `version` 1 and a `sha256Hash`")
	}
	return id, nil
}
