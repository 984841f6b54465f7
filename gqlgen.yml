schema:
  - graph/schema/*.graphqls

exec:
  package: executor
  layout: follow-schema
  dir: graph/executor

# Every type is declared in its service's package. graph/generate binds it through
# internal/model, and writes the resolvers that only call a service.
autobind:
  - github.com/stadttor/stadttor/internal/model

models:
  ID:
    model: github.com/stadttor/stadttor/internal/platform/value.ID
  DateTime:
    model: github.com/stadttor/stadttor/internal/model.DateTime
  AuditEntry:
    fields:
      subjectId: { resolver: true }
  Int:
    model:
      - github.com/99designs/gqlgen/graphql.Int
      - github.com/99designs/gqlgen/graphql.Int64

omit_complexity: true
omit_root_models: true
omit_gqlgen_version_in_file_notice: true
skip_mod_tidy: true
skip_validation: true
