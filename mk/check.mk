# Static checks, and the tests under sanitizers.

PACKAGES += clang clang-format clang-tidy libclang-rt-dev shellcheck mypy flake8

C_FILES = $(shell find src include tests examples -name '*.[ch]' 2>/dev/null | sort)
SHELL_FILES = $(wildcard .ci/run) $(shell find tools tests adapters examples -name '*.sh' 2>/dev/null | sort)
PYTHON_SOURCES = $(shell find tools adapters -name '*.py' 2>/dev/null | sort)

.PHONY: check check-format check-strict check-tidy check-scripts check-generated check-layers format sanitize
check: check-format check-strict check-tidy check-scripts check-generated check-layers ## run the static checks

format: ## lay out the C files with clang-format
	@clang-format -i $(C_FILES)

check-format:
	@clang-format --dry-run --Werror $(C_FILES)

# Each file is a target of its own, so that -j spreads them and `make tidy/src/base/text.c` checks one.
check-strict: $(SOURCES:%=strict/%)
strict/%: FORCE
	@gcc $(PROJECT_CPPFLAGS) $(PROJECT_CFLAGS) -O2 -Werror -c $* -o /dev/null
	@clang $(PROJECT_CPPFLAGS) $(PROJECT_CFLAGS) -Werror -fsyntax-only $*

check-tidy: $(addprefix tidy/,$(filter %.c,$(C_FILES)))
tidy/%: FORCE
	@log=$$(clang-tidy --quiet $* -- $(TIDY_CPPFLAGS) $(PROJECT_CPPFLAGS) -Itests -std=c11 2>&1) || { echo "$$log"; exit 1; }

check-scripts:
	shellcheck $(SHELL_FILES)
	$(PYTHON) -m flake8 --max-line-length 110 tools tests $(wildcard adapters)
	$(PYTHON) -m mypy --strict --cache-dir $(BUILD)/mypy $(PYTHON_SOURCES)

check-generated:
	@tools/generate.sh $(BUILD)/generated
	diff -r generated $(BUILD)/generated

check-layers:
	$(PYTHON) tools/check_layers.py

# asn1c's runtime shifts into the sign bit, passes NULL with a length of 0, and calls through casts.
SANITIZE := CC=clang CFLAGS='-O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all' \
	EXEMPT_CFLAGS=-fno-sanitize=undefined

sanitize: ## run all tests under AddressSanitizer and UBSan
	ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1 CMSKIT_SANITIZED=1 \
		$(MAKE) BUILD=$(BUILD)/sanitize $(SANITIZE) test-unit test-command
