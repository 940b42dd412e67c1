# How much of the hand-written library the tests run.

PACKAGES += gcovr

LEAST_LINES := 92
LEAST_BRANCHES := 85

# The command and asn1c's code are not measured, so they are left without counters.
$(call objects,$(CORE_SOURCES) $(PKI_SOURCES)): private PROJECT_CFLAGS += $(COVERAGE_CFLAGS)

# Without optimisation, a branch in the count is a branch in the source.
COUNTING := BUILD=$(BUILD)/coverage CC=gcc CFLAGS=-O0 LDFLAGS=--coverage \
	COVERAGE_CFLAGS='--coverage -fprofile-update=atomic'

.PHONY: coverage coverage-report
coverage: ## measure the lines and branches of the library that the tests run; see build/coverage/html
	@mkdir -p $(BUILD)/coverage && find $(BUILD)/coverage -name '*.gcda' -delete
	$(MAKE) $(COUNTING) test-unit
	@# A test that limits the size of files also stops the counters being saved, which gcov would announce.
	GCOV_ERROR_FILE=/dev/null $(MAKE) $(COUNTING) test-command PYTEST_FLAGS='$(COVERAGE_TESTS)'
	@$(MAKE) coverage-report

# What peers read and write goes the same ways through the library, and takes long.
COVERAGE_TESTS := --ignore tests/peers --ignore tests/install

coverage-report:
	@mkdir -p $(BUILD)/coverage/html
	gcovr --root . --filter src/ $(BUILD)/coverage/obj/src --html-details $(BUILD)/coverage/html/index.html \
		--json $(BUILD)/coverage/counts.json --print-summary \
		--fail-under-line $(LEAST_LINES) --fail-under-branch $(LEAST_BRANCHES)
