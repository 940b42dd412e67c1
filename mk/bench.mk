# The benchmarks. They alone link OpenSSL, as the peer to measure against.

PACKAGES += libssl-dev time

$(BUILD)/bench/floor: $(BUILD)/obj/tests/bench/floor.o
	$(call quiet,LD) $(LINK) $^ -lnettle -o $@

$(BUILD)/bench/small: $(BUILD)/obj/tests/bench/small.o $(BUILD)/libcmskit.a
	$(call quiet,LD) $(LINK) $^ $(CORE_LIBS) -lcrypto -o $@

.PHONY: bench bench-speed bench-growth
bench: ## measure speed and memory beside OpenSSL, and how they grow
	@$(MAKE) bench-speed
	@$(MAKE) bench-growth

bench-speed: all $(BUILD)/bench/floor $(BUILD)/bench/small ## the first half alone; BENCH_FLAGS='small --runs 3' picks
	@$(PYTHON) tests/bench/speed.py $(BUILD) $(BENCH_FLAGS)

bench-growth: all ## the second half alone; GROWTH_FLAGS='refusal --runs 1' picks
	@PYTHONPATH=tests/limits $(PYTHON) -B tests/bench/growth.py $(BUILD) $(GROWTH_FLAGS)
