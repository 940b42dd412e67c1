# The tests: CUnit suites in folders that mirror src/, and pytest for the command and the peers.

PACKAGES += libcunit1-dev python3-pytest python3-pytest-xdist openssl

# Debian installs pytest for its own interpreter, which need not be the first on PATH.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)

# A folder of tests/ that is named after one of src/ holds CUnit suites; each becomes one program.
UNIT_FOLDERS := $(filter $(notdir $(wildcard src/*)),$(notdir $(patsubst %/,%,$(sort $(dir $(wildcard tests/*/*.c))))))
UNIT_PROGRAMS := $(UNIT_FOLDERS:%=$(BUILD)/tests/%)

$(BUILD)/obj/tests/%.o: PROJECT_CPPFLAGS += -Itests

$(BUILD)/obj/tests/support.a: $(call objects,$(wildcard tests/support/*.c))
	$(call quiet,AR) rm -f $@ && $(AR) qcs $@ $^

.SECONDEXPANSION:
$(UNIT_PROGRAMS): $(BUILD)/tests/%: $$(call objects,$$(wildcard tests/$$*/*.c)) $(BUILD)/obj/tests/support.a \
		$(BUILD)/internal.a
	$(call quiet,LD) $(LINK) $(filter %.o,$^) $(filter %.a,$^) -lcunit $(COMMAND_LIBS) $(PKI_LIBS) $(CORE_LIBS) -o $@

$(BUILD)/tests/testkit: $(filter $(BUILD)/obj/src/testkit/%,$(COMMAND_OBJECTS))

.PHONY: test test-unit test-command
test: test-unit test-command ## run all tests

test-unit: $(UNIT_PROGRAMS) ## run the CUnit suites
	@set -e; for program in $^; do $$program; done

test-command: all ## run the tests of the command and against the peers; PYTEST_FLAGS='-k NAME' picks some
	CMSKIT_BUILD=$(abspath $(BUILD)) $(PYTHON) -B -m pytest -q -rs -n auto -p no:cacheprovider tests $(PYTEST_FLAGS)
