# Fuzzing with libFuzzer, and replaying its seeds and past findings without it.

PACKAGES += clang libclang-rt-dev llvm

FUZZ_ALL := reader lint armor keys
FUZZ_TARGETS ?= $(FUZZ_ALL)
FUZZ_SECONDS ?= 1200

# The folder of seeds that each target takes.
SEEDS_reader := messages
SEEDS_lint := messages
SEEDS_armor := texts
SEEDS_keys := keys

FUZZ_PARTS := $(call objects,tests/fuzz/harness.c) $(BUILD)/internal.a
FUZZ_LIBS = $(if $(filter keys,$*),-Xlinker --wrap=cmsk_limit_default) $(COMMAND_LIBS) $(PKI_LIBS) $(CORE_LIBS)

$(FUZZ_ALL:%=$(BUILD)/replay/%): $(BUILD)/replay/%: $(call objects,tests/fuzz/%.c tests/fuzz/replay.c) $(FUZZ_PARTS)
	$(call quiet,LD) $(LINK) $^ $(FUZZ_LIBS) -o $@

# Text is left to libFuzzer's own mutations.
$(patsubst %,$(BUILD)/fuzzers/%,$(filter-out armor,$(FUZZ_ALL))): $(call objects,tests/fuzz/mutator.c tests/support/tlv.c)
$(FUZZ_ALL:%=$(BUILD)/fuzzers/%): $(BUILD)/fuzzers/%: $(call objects,tests/fuzz/%.c) $(FUZZ_PARTS)
	$(call quiet,LD) $(LINK) -fsanitize=fuzzer $(filter %.o,$^) $(filter %.a,$^) $(FUZZ_LIBS) -o $@

test-command: $(FUZZ_ALL:%=$(BUILD)/replay/%)

FUZZ := $(BUILD)/fuzz
FUZZ_CFLAGS := -O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all

.PHONY: fuzz fuzzers fuzz-seeds $(FUZZ_ALL:%=fuzz-%)
fuzz: $(FUZZ_TARGETS:%=fuzz-%) ## fuzz each of FUZZ_TARGETS (reader lint armor keys) for FUZZ_SECONDS; -j runs them side by side

fuzzers:
	@$(MAKE) BUILD=$(FUZZ) CC=clang CFLAGS='$(FUZZ_CFLAGS)' EXEMPT_CFLAGS=-fno-sanitize=undefined \
		$(FUZZ_TARGETS:%=$(FUZZ)/fuzzers/%)

fuzz-seeds: $(BUILD)/cmskit
	rm -rf $(FUZZ)/seeds && $(PYTHON) -B tests/fuzz/seeds.py $< $(FUZZ)/seeds

# What a run learns stays in corpus/ for the next. An input that fails is written to found/.
$(FUZZ_ALL:%=fuzz-%): fuzz-%: fuzzers fuzz-seeds
	@mkdir -p $(FUZZ)/corpus/$* $(FUZZ)/found
	CMSKIT_FUZZ_CREDENTIALS=$(FUZZ)/seeds/credentials UBSAN_OPTIONS=print_stacktrace=1 $(FUZZ)/fuzzers/$* \
		-max_total_time=$(FUZZ_SECONDS) -max_len=16384 -len_control=0 -timeout=60 -malloc_limit_mb=256 \
		-print_final_stats=1 -artifact_prefix=$(FUZZ)/found/$*- $(FUZZ_FLAGS) \
		$(FUZZ)/corpus/$* $(FUZZ)/seeds/$(SEEDS_$*) tests/fuzz/regressions
