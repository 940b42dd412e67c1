# Injected faults, constant time and threads.

PACKAGES += valgrind

# Has the linker send calls of each function to __wrap_NAME.
wrapping = $(1:%=-Xlinker --wrap=%)
FAULTS_ARCHIVES := $(BUILD)/obj/tests/support.a $(BUILD)/internal.a

# zlib is linked statically here, so that its allocations pass through the wrappers too.
$(BUILD)/tests/faults: $(call objects,$(wildcard tests/faults/*.c)) \
		$(filter $(BUILD)/obj/src/testkit/%,$(COMMAND_OBJECTS)) $(FAULTS_ARCHIVES)
	$(call quiet,LD) $(LINK) $(call wrapping,malloc calloc realloc strdup free write pread64 mmap64) $^ \
		-lcunit $(COMMAND_LIBS) $(PKI_LIBS) $(CORE_LIBS:-lz=-l:libz.a) -o $@

$(BUILD)/tests/cmskit-faulty: $(call objects,tests/faults/command/inject.c) $(COMMAND_OBJECTS) \
		$(BUILD)/libcmskit-pki.a $(BUILD)/libcmskit.a
	$(call quiet,LD) $(LINK) $(call wrapping,malloc calloc realloc strdup getentropy open64 read pread64 write \
		lseek64 ftruncate64 linkat rename) $^ $(COMMAND_LIBS) $(PKI_LIBS) $(CORE_LIBS) -o $@

$(BUILD)/tests/timing: $(call objects,$(wildcard tests/faults/timing/*.c)) $(FAULTS_ARCHIVES)
	$(call quiet,LD) $(LINK) $(call wrapping,number_multiply_silent cipher_new_decrypting mac_finish cipher_tag \
		block_decrypt span_equals_constant_time) $^ -lcunit $(CORE_LIBS) -o $@

$(BUILD)/tests/threads: $(call objects,$(wildcard tests/faults/threads/*.c)) $(FAULTS_ARCHIVES)
	$(call quiet,LD) $(LINK) $^ -lcunit $(PKI_LIBS) $(CORE_LIBS) -o $@

test-unit: $(BUILD)/tests/faults
test-command: $(BUILD)/tests/cmskit-faulty
test: test-timing
sanitize: sanitize-threads

.PHONY: test-timing sanitize-threads test-threads
test-timing: $(BUILD)/tests/timing ## check under valgrind that no branch or address depends on a secret
	@valgrind -q --error-limit=no --log-file=$<.log $< || { cat $<.log; exit 1; }

sanitize-threads: ## run many threads on a cold library, and the command's own, under ThreadSanitizer
	TSAN_OPTIONS=halt_on_error=1:exitcode=99 \
		$(MAKE) BUILD=$(BUILD)/threads CC=clang CFLAGS='-O1 -g -fsanitize=thread' test-threads

test-threads: $(BUILD)/tests/threads $(BUILD)/cmskit
	$<
	CMSKIT_BUILD=$(abspath $(BUILD)) $(PYTHON) -B -m pytest -q -rs -p no:cacheprovider \
		tests/command/test_large_files.py tests/command/test_lint.py
