# Each target finds the tools it needs, or installs them under .tools: see hack/tool.
PREFIX ?= $(HOME)/.local
MVN_FLAGS ?=
MINUTES ?= 30
ROUNDS ?= 1000000
FAULTS ?= 1000000
SEED := $(or $(SEED),$(shell date +%s))
VERSION = $(shell sed -n 's|^  <version>\(.*\)</version>|\1|p' pom.xml)
DIST = kiln-$(VERSION)-$(shell uname -sm | tr 'A-Z ' 'a-z-')

# $(call need,VARIABLE,TOOL) starts a command line.
need = $(1)="$$(hack/tool $(2))" && export $(1) &&
MVN = $(call need,JAVA_HOME,jdk) mvn --batch-mode --no-transfer-progress $(MVN_FLAGS)
SERVERS = $(call need,KUBEBUILDER_ASSETS,control-plane) $(call need,DOCKER_REGISTRY,registry)

.PHONY: build install dist library test soak bench lint format demo dev dev-down clean help

build: ## Write cli/target/kiln.jar
	@$(MVN) --quiet --projects cli --also-make -Dmaven.test.skip package >&2

test: ## Run the unit tests, and the end-to-end tests on a real control plane
	@$(SERVERS) $(call need,HELM,helm) $(call need,GITEA,gitea) $(call need,SOPS,sops) $(MVN) verify

soak: ## Simulate FAULTS faults, then run the soak test for MINUTES or ROUNDS; SEED repeats a run
	@echo "SEED=$(SEED)"; $(SERVERS) $(MVN) verify -Dsurefire.failIfNoSpecifiedTests=false \
	  -Dtest=SimulationTest -Dsimulation.seed=$(SEED) -Dsimulation.faults=$(FAULTS) \
	  -Dit.test=SoakIT -Dsoak.seed=$(SEED) -Dsoak.minutes=$(MINUTES) -Dsoak.rounds=$(ROUNDS) \
	  -Djunit.jupiter.execution.timeout.mode=disabled

bench: build ## Measure Kiln beside its peers; the top of each bench/*/run tells what it takes
	@hack/bundle target/bench
	@for run in bench/*/run; do KILN="$(CURDIR)/target/bench/bin/kiln" $$run || exit; done

lint: ## Check the format and the Javadoc, and run Error Prone and NullAway
	@rm -rf */target/*classes
	@$(MVN) --threads 2 --activate-profiles lint,library test-compile

format: ## Format the Java source
	@$(MVN) --quiet spotless:apply

demo: build ## Show Kiln at work in a cluster that is then removed
	@hack/demo

dev: build ## Leave a cluster running with Kiln in it, and print its kubeconfig
	@hack/dev

dev-down: ## Stop that cluster
	@hack/cluster down .dev && rm -rf .dev

install: build ## Write PREFIX/bin/kiln, with its runtime in PREFIX/lib/kiln
	@prefix="$(DESTDIR)$(PREFIX)"; case "$$prefix" in "~/"*) prefix="$$HOME/$${prefix#??}" ;; esac; \
	  hack/bundle "$$prefix" && echo "Installed $$prefix/bin/kiln"

dist: build ## Write an archive of the same files to target
	@rm -rf target/$(DIST) && hack/bundle target/$(DIST)
	@tar -czf target/$(DIST).tar.gz -C target $(DIST) && rm -r target/$(DIST) && echo target/$(DIST).tar.gz

library: ## Put dev.kiln:kiln-engine, with its Javadoc and source, in the local Maven repository
	@$(MVN) --quiet --activate-profiles library --projects engine --also-make -Dmaven.test.skip install

clean: ## Remove what was built
	rm -rf target */target

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 10
