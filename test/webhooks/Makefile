NPM := node_modules/.package-lock.json

.PHONY: test

test: $(NPM)
	@test -x '$(STADTTOR)' || { echo 'set STADTTOR to the absolute path of the stadttor binary' >&2; exit 1; }
	node_modules/.bin/tsc
	STADTTOR='$(STADTTOR)' node --test --test-reporter=spec build/webhooks.test.js

$(NPM): package.json package-lock.json
	npm ci
