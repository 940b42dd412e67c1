# `make` builds the libraries and the command into $(BUILD). `make help` lists the other targets.

BUILD ?= build
CFLAGS ?= -O2 -g
VERSION := $(shell sed -n 's/.*CMSK_VERSION "\(.*\)"/\1/p' include/cmskit/base.h)

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SUFFIXES:
MAKEFLAGS += --no-print-directory

ifneq ($(and $(filter setup,$(MAKECMDGOALS)),$(filter-out setup,$(MAKECMDGOALS))),)

# The other goals need what `setup` installs even to be planned, so they get a make of their own.
.PHONY: $(MAKECMDGOALS) after-setup
$(MAKECMDGOALS): after-setup
	@:
after-setup:
	@$(MAKE) setup
	@$(MAKE) $(if $(filter -j%,$(MAKEFLAGS)),,-j$$(getconf _NPROCESSORS_ONLN)) $(filter-out setup,$(MAKECMDGOALS))

else

# Each fragment adds the Debian packages that it needs to PACKAGES.
include mk/build.mk
include $(filter-out mk/build.mk,$(sort $(wildcard mk/*.mk)))

.PHONY: setup generate clean help
setup: ## install the Debian packages that building, testing and checking need
	@tools/setup.sh $(sort $(PACKAGES))

generate: ## rewrite generated/ from asn1/
	tools/generate.sh generated

clean: ## remove the build folder
	rm -rf $(BUILD)

help: ## list these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1	/p' Makefile mk/*.mk | sort | expand -t 18

endif
