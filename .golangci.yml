version: "2"

linters:
  default: standard
  disable: [govet] # `make lint` runs go vet itself.
  enable:
    - bodyclose
    - depguard
    - errorlint
    - gocritic
    - gosec
    - misspell
    - modernize
    - nilerr
    - nolintlint
    - revive
    - rowserrcheck
    - unconvert
    - usestdlibvars
  settings:
    misspell:
      # German words in fixtures and vendor names.
      mode: restricted
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: blank-imports
        - name: context-as-argument
        - name: error-return
        - name: error-strings
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: superfluous-else
        - name: unreachable-code
        - name: var-naming
    depguard:
      # Imports run one way:
      # cmd → app → resolvers → graph → files, workflow → domain → platform, cache, connectors → value.
      rules:
        value:
          files: ["**/internal/platform/value/**", "!$test"]
          deny:
            - { pkg: github.com/stadttor/stadttor, desc: value imports nothing of ours }
        connectors:
          list-mode: lax
          files: ["**/connectors/**", "!$test"]
          allow: [github.com/stadttor/stadttor/connectors]
          deny:
            - { pkg: github.com/stadttor/stadttor, desc: a connector is usable alone }
        simulators:
          list-mode: lax
          files: ["**/connectors/*/sim/**", "**/connectors/simkit/**", "!$test"]
          allow: [github.com/stadttor/stadttor/connectors/simkit]
          deny:
            - { pkg: github.com/stadttor/stadttor, desc: a simulator shares no type or codec with its client }
        cache:
          list-mode: lax
          files: ["**/cache/**", "!$test"]
          allow: [github.com/stadttor/stadttor/cache]
          deny:
            - { pkg: github.com/stadttor/stadttor, desc: the cache knows no vendor and no domain }
        platform:
          list-mode: lax
          files: ["**/internal/platform/**", "!$test"]
          allow:
            - github.com/stadttor/stadttor/cache
            - github.com/stadttor/stadttor/connectors$
            - github.com/stadttor/stadttor/internal/platform
          deny:
            - { pkg: github.com/stadttor/stadttor, desc: the platform knows no domain and no vendor }
        domain:
          list-mode: lax
          files: ["**/internal/domain/**", "!$test"]
          allow:
            - github.com/stadttor/stadttor/cache
            - github.com/stadttor/stadttor/connectors
            - github.com/stadttor/stadttor/internal/domain/contract
            - github.com/stadttor/stadttor/internal/domain/person
            - github.com/stadttor/stadttor/internal/domain/precedence
            - github.com/stadttor/stadttor/internal/platform
          deny:
            - { pkg: github.com/stadttor/stadttor, desc: a domain imports no other but person, contract and precedence }
        workflow:
          files: ["**/internal/workflow/**", "**/internal/files/importer/**", "!$test"]
          deny:
            - { pkg: github.com/stadttor/stadttor/graph, desc: a workflow is below the graph }
            - { pkg: github.com/stadttor/stadttor/resolvers, desc: a workflow is below the resolvers }
            - { pkg: github.com/stadttor/stadttor/internal/app, desc: a workflow is below the app }
        graph:
          files: ["**/graph/**", "!$test"]
          deny:
            - { pkg: github.com/stadttor/stadttor/resolvers, desc: the graph is below the resolvers }
            - { pkg: github.com/stadttor/stadttor/internal/app, desc: the graph is below the app }
        resolvers:
          files: ["**/resolvers/**", "!$test"]
          deny:
            - { pkg: github.com/stadttor/stadttor/internal/app, desc: resolvers are below the app }
            - { pkg: github.com/stadttor/stadttor/internal/platform/db, desc: resolvers delegate to services }
            - { pkg: github.com/stadttor/stadttor/connectors, desc: resolvers delegate to services }
  exclusions:
    presets: [std-error-handling]
    rules:
      - path: _test\.go|^test/
        linters: [gosec]

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/stadttor/stadttor]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
