# `make demo` and `make test` need only Go. With npm, GraphiQL and the example portal are embedded too.

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
LDFLAGS := -s -w -funcalign=16 -X github.com/stadttor/stadttor/internal/app/cli.release=$(VERSION)
GOLANGCI_LINT_VERSION := 2.12.2
GOLANGCI_LINT ?= bin/golangci-lint-$(GOLANGCI_LINT_VERSION)

# As in a release, and so that all targets share one build. The tag drops gRPC's debug page, whose templates
# would make the linker keep every method. Inlining is off where it costs size and build time, and gains no speed.
export CGO_ENABLED := 0
export GOFLAGS += $(shell cat packaging/goflags)

.PHONY: demo build assets pages test race chaos chaos-sabotage browser-test lint linter generate check-generated

demo: build
	@bin/stadttor demo $(DEMO_FLAGS)

build: assets
	@GOGC=400 go build -ldflags '$(LDFLAGS)' -o bin/stadttor ./cmd/stadttor

assets:
	@if ! command -v npm >/dev/null || ! $(MAKE) -s -C web assets >/dev/null; then \
		echo 'GraphiQL is not embedded, which takes npm; the page will load it from a CDN, and the example portal is left out.' >&2; \
	fi

# As assets, but it fails without npm.
pages:
	$(MAKE) -C web assets

# Tests that need redis-server or PostgreSQL start their own, and skip where it is not installed.
test:
	go test -vet=off -ldflags '-s -w' -p 3 -parallel 6 -timeout 30m -exec '$(CURDIR)/test/rig/both-databases' $(TEST_FLAGS) ./...

# The packages that share memory between goroutines. RACE=./... takes all, and several times as long.
RACE ?= ./cache/... ./connectors ./internal/platform/auth ./internal/platform/db ./test/e2e/gateway ./test/e2e/speed
# Optimising the generated code would take longer than the tests run.
UNOPTIMISED := github.com/stadttor/stadttor/graph/executor=-N -l
race:
	CGO_ENABLED=1 go test -vet=off -race -gcflags '$(UNOPTIMISED)' -ldflags '-s -w' -parallel 4 -timeout 60m $(RACE)

chaos:
	go test -count=1 -timeout 60m -v ./test/chaos -args -long

# Builds the gateway without one safeguard at a time, and passes only if the fault test or the ledger's notices.
chaos-sabotage:
	go test -count=1 -timeout 60m -v ./test/chaos -args -sabotage
	go test -count=1 -timeout 60m -v -tags sabotage -run TestTheModelCatches ./test/e2e/account

# Needs Linux, two idle cores, npm, PostgreSQL and Redis. BENCH picks cases by name.
.PHONY: bench bench-peers
BENCH ?= .
bench: bench-peers
	cd test/bench/peers && npm run sqlite
	go test -p 1 -run '^$$' -bench '$(BENCH)' -benchtime 1x -timeout 30m ./test/bench/...

bench-peers:
	cd test/bench/peers && npm ci --ignore-scripts && npx tsc -p .

browser-test: build
	$(MAKE) -C web browser-test STADTTOR=$(CURDIR)/bin/stadttor

.PHONY: dist image-test

# The head of each script names its variables.
dist: pages
	VERSION='$(VERSION)' packaging/dist

image-test:
	packaging/image-test

.PHONY: client-test check-schema

client-test: build
	$(MAKE) -C test/clients test STADTTOR=$(CURDIR)/bin/stadttor
	$(MAKE) -C test/webhooks test STADTTOR=$(CURDIR)/bin/stadttor

check-schema:
	$(MAKE) -C test/clients check-schema

# The linter's cache holds absolute paths, so one that checkouts share reports on files that are gone.
# It would analyse the generated executor at length, and then drop what it found.
lint: export GOLANGCI_LINT_CACHE := $(CURDIR)/bin/lint-cache
lint: linter
	go vet ./...
	$(GOLANGCI_LINT) run --allow-serial-runners $$(go list -f '{{.Dir}}' ./... | grep -v '/graph/executor$$')

linter: $(GOLANGCI_LINT)

# Compiling the linter takes minutes, so conda-forge's build comes first.
bin/golangci-lint-$(GOLANGCI_LINT_VERSION):
	if command -v micromamba >/dev/null && micromamba create -qy -p $(CURDIR)/bin/conda -c conda-forge golangci-lint=$(GOLANGCI_LINT_VERSION); \
	then cp bin/conda/bin/golangci-lint $@; \
	else GOBIN=$(CURDIR)/bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$(GOLANGCI_LINT_VERSION) && mv bin/golangci-lint $@; fi

generate:
	go run ./graph/generate
	go run ./internal/app/config/manual > docs/settings.md

GENERATED := graph/executor internal/model/model.generated.go resolvers/resolvers.generated.go schema.graphqls docs/settings.md go.mod go.sum

check-generated: generate
	go mod tidy
	@test -z "$$(git status --porcelain -- $(GENERATED))" || { git status --short -- $(GENERATED); echo 'run `make generate` and `go mod tidy`, and commit the result' >&2; exit 1; }
