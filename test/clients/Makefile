# The commit of the last release. Clients may rely on all that its schema has.
RELEASED := 625376205f45e7ae2265228adaf69d32d436b666

TSC := node_modules/.bin/tsc
NPM := node_modules/.package-lock.json
SCHEMA := ../../schema.graphqls
TOOLS := build/tools/check-schema.js

.PHONY: test check-schema

# The tests are compiled against the types that GraphQL Code Generator and Relay's compiler write.
test: $(TOOLS)
	@test -x '$(STADTTOR)' || { echo 'set STADTTOR to the absolute path of the stadttor binary' >&2; exit 1; }
	rm -rf build/src src/generated
	node build/tools/snippets.js ../../docs/apps.md src/generated/manual
	node build/tools/codegen.js $(SCHEMA) src/operations.graphql > src/generated/operations.ts
	mkdir src/generated/relay && cp $(SCHEMA) src/generated/schema.graphql
	node_modules/.bin/relay-compiler --noWatchman --output quiet-with-errors
	$(TSC) -p src
	go build -o build/echo ./echo
	STADTTOR='$(STADTTOR)' node --test --test-concurrency=3 --test-reporter=spec build/src/*.test.js build/tools/*.test.js

check-schema: $(TOOLS)
	@git show $(RELEASED):schema.graphqls > build/released.graphqls || { echo 'this takes the history up to $(RELEASED): git fetch --unshallow' >&2; exit 1; }
	node build/tools/check-schema.js build/released.graphqls $(SCHEMA) accepted-breaks

$(TOOLS): $(NPM) $(wildcard tools/*)
	rm -rf build/tools
	$(TSC) -p tools --noEmitOnError

$(NPM): package.json package-lock.json
	npm ci
