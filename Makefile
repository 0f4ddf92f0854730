GO      ?= go
PREFIX  ?= /usr/local
VERSION := $(shell sed -n 's/^const version = "\(.*\)"/\1/p' reports/topics.go)
COMMIT  := $(shell git describe --always --dirty --abbrev=12 --exclude '*' 2>/dev/null)
BUILD   := CGO_ENABLED=0 $(GO) build -trimpath -ldflags '-s -w -X main.commit=$(COMMIT)'
SHA256  := $(if $(shell command -v sha256sum),sha256sum,shasum -a 256)

PLATFORMS ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64 windows-arm64

.PHONY: build test race differential fuzz lint install uninstall extras dist bench picture freeze clean playground vscode

build:
	$(BUILD) -o bin/rmlcheck ./cmd/rmlcheck

test:
	$(GO) test ./...

race:
	$(GO) test -race -short ./explore/...

# Compares reduced with unreduced search on PROGRAMS generated programs under each scheduler.
PROGRAMS ?= 50000
SEED     ?= 0
differential:
	GOGC=1000 $(GO) test ./interp/rml ./specs -p 1 -v -failfast -timeout 0 -run '^TestReductionsKeep|ChoicesAndFaults|OnTimeouts' -programs $(PROGRAMS) -first-seed $(SEED)
	$(GO) test ./interp/algol -timeout 0 -programs $(PROGRAMS)

# Fuzzes each parser, with the machine behind it, for FUZZTIME.
FUZZTIME ?= 5m
fuzz:
	set -e; for package in parse/rml interp/aeff interp/frank interp/algol; do \
		$(GO) test ./$$package -run '^$$' -fuzz "^$$($(GO) test ./$$package -list '^Fuzz' | head -1)$$" -fuzztime $(FUZZTIME); \
	done

lint:
	$(GO) vet ./...
	golangci-lint run

# The manual page and the shell completions.
extras: build
	mkdir -p bin/completions
	bin/rmlcheck man > bin/rmlcheck.1
	bin/rmlcheck completion bash > bin/completions/rmlcheck.bash
	bin/rmlcheck completion zsh > bin/completions/_rmlcheck
	bin/rmlcheck completion fish > bin/completions/rmlcheck.fish
	bin/rmlcheck completion powershell > bin/completions/rmlcheck.ps1

# SOURCE:DESTINATION, the latter under PREFIX.
SHARED := \
	bin/rmlcheck.1:share/man/man1/rmlcheck.1 \
	bin/completions/rmlcheck.bash:share/bash-completion/completions/rmlcheck \
	bin/completions/_rmlcheck:share/zsh/site-functions/_rmlcheck \
	bin/completions/rmlcheck.fish:share/fish/vendor_completions.d/rmlcheck.fish

install: extras
	mkdir -p "$(DESTDIR)$(PREFIX)/bin"
	install -m 755 bin/rmlcheck "$(DESTDIR)$(PREFIX)/bin/rmlcheck"
	set -e; for pair in $(SHARED); do \
		target="$(DESTDIR)$(PREFIX)/$${pair#*:}"; \
		mkdir -p "$${target%/*}"; \
		install -m 644 "$${pair%:*}" "$$target"; \
	done

uninstall:
	rm -f "$(DESTDIR)$(PREFIX)/bin/rmlcheck"
	for pair in $(SHARED); do rm -f "$(DESTDIR)$(PREFIX)/$${pair#*:}"; done

# One archive for each platform, and their checksums. Needs tar and zip.
dist: extras
	rm -rf dist
	set -e; for platform in $(PLATFORMS); do \
		name=rmlcheck-$(VERSION)-$$platform; \
		mkdir -p dist/$$name; \
		GOOS=$${platform%-*} GOARCH=$${platform#*-} $(BUILD) -o dist/$$name/ ./cmd/rmlcheck; \
		cp -R $(wildcard README.md LICENSE) docs bin/rmlcheck.1 bin/completions dist/$$name/; \
		case $$platform in \
			windows-*) (cd dist && zip -qr $$name.zip $$name) ;; \
			*) tar -C dist -czf dist/$$name.tar.gz $$name ;; \
		esac; \
		rm -r dist/$$name; \
	done
	cd dist && $(SHA256) rmlcheck-* > SHA256SUMS

# Times rmlcheck beside SPIN. Needs spin and a C compiler.
bench:
	$(GO) run ./bench $(BENCHFLAGS)

# Redraws the README's picture. Status 1 says that the bug was found.
picture: build
	cd examples && { ../bin/rmlcheck explore ping.rml -o ../docs/ping.svg || [ $$? -eq 1 ]; }

# Records the exported names, flags and JSON fields that a release promises.
freeze:
	$(GO) test ./cmd/rmlcheck -run Frozen -freeze

# These two need Node.
%/node_modules: %/package-lock.json
	cd $* && npm ci --silent

playground: cmd/playground/web/node_modules
	rm -rf dist/playground && mkdir -p dist/playground
	GOOS=js GOARCH=wasm $(BUILD) -o dist/playground/rmlcheck.wasm ./cmd/playground
	gzip -n -S .bin dist/playground/rmlcheck.wasm
	install -m 644 "$$($(GO) env GOROOT)/lib/wasm/wasm_exec.js" cmd/playground/web/index.html dist/playground
	cd cmd/playground/web && npx esbuild main.ts --bundle --minify --splitting --format=esm --log-level=warning --outdir=../../../dist/playground
	cd cmd/playground/web && npx esbuild worker.ts --minify --log-level=warning --outdir=../../../dist/playground

vscode: cmd/vscode/node_modules
	mkdir -p dist
	cd cmd/vscode && node build.mjs && node --test grammar.test.mjs
	cd cmd/vscode/build && ../node_modules/.bin/vsce package --no-dependencies --allow-missing-repository --skip-license -o ../../../dist/rmlcheck.vsix

clean:
	rm -rf bin dist
