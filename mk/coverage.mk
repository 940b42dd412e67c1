# How much of the hand-written library the tests run.

PACKAGES += gcovr

LEAST_LINES := 92
LEAST_BRANCHES := 85

# The command and asn1c's code are not measured, so they are left without counters.
$(call objects,$(CORE_SOURCES) $(PKI_SOURCES)): private PROJECT_CFLAGS += $(COVERAGE_CFLAGS)

# Without optimisation, a branch in the count is a branch in the source.
COUNTING := BUILD=$(BUILD)/coverage CC=gcc CFLAGS=-O0 LDFLAGS=--coverage \
	COVERAGE_CFLAGS='--coverage -fprofile-update=atomic'

# The peers take long, and the installed copies have no counters. The last test lets a file grow to 200 bytes,
# which would leave the counters half saved. Other such tests save none, and GCOV_ERROR_FILE keeps that quiet.
COVERAGE_TESTS := --ignore tests/peers --ignore tests/install -k "not keygen_writes_both_files"

.PHONY: coverage coverage-report
coverage: ## measure the lines and branches of the library that the tests run; see build/coverage/html
	@mkdir -p $(BUILD)/coverage && find $(BUILD)/coverage -name '*.gcda' -delete
	$(MAKE) $(COUNTING) test-unit
	GCOV_ERROR_FILE=/dev/null $(MAKE) $(COUNTING) test-command PYTEST_FLAGS='$(COVERAGE_TESTS)'
	@$(MAKE) coverage-report

coverage-report:
	@mkdir -p $(BUILD)/coverage/html
	gcovr --root . --filter src/ $(BUILD)/coverage/obj/src --html-details $(BUILD)/coverage/html/index.html \
		--json $(BUILD)/coverage/counts.json --print-summary \
		--fail-under-line $(LEAST_LINES) --fail-under-branch $(LEAST_BRANCHES)
