# Installing, and the manual pages of the API.

PACKAGES += python3 mandoc pkg-config g++

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man

PUBLIC_HEADERS := $(wildcard include/cmskit/*.h)

INSTALL_SCRIPT = $(foreach name,DESTDIR PREFIX LIBDIR INCLUDEDIR MANDIR BUILD VERSION SOVERSION SKELETONS \
	ADAPTER_FILES CORE_LIBS PKI_LIBS ASN1_LIBS,$(name)='$($(name))') packaging/install.sh

.PHONY: install uninstall check-api-manual
install: all ## install under $(DESTDIR)$(PREFIX); LIBDIR, INCLUDEDIR and MANDIR move their parts
	@$(INSTALL_SCRIPT) install

uninstall: ## remove what `make install` put there
	@$(INSTALL_SCRIPT) uninstall

# The pages are made from the headers' comments, so that each call is described once.
all: $(BUILD)/man3/libcmskit.3
$(BUILD)/man3/libcmskit.3: tools/api_manual.py man/cmskit.1 $(PUBLIC_HEADERS)
	$(call quiet,MAN) rm -f $(@D)/* && $(PYTHON) tools/api_manual.py $(@D) man/cmskit.1 $(PUBLIC_HEADERS)

check: check-api-manual
check-api-manual: $(BUILD)/man3/libcmskit.3
	mandoc -Tlint -Wwarning $(BUILD)/man3/*cmskit*.3

# One program, with a codec and a runtime of its own, beside each form of the library.
STACKS := $(BUILD)/tests/stack-static $(BUILD)/tests/stack-shared
test-command: $(STACKS)

$(BUILD)/tests/stack-static: $(BUILD)/libcmskit.a
$(BUILD)/tests/stack-shared: $(BUILD)/libcmskit.so
$(STACKS): tests/install/stack.c $(PUBLIC_HEADERS) $(call objects,$(wildcard generated/rfc2630/*.c)) $(RUNTIME_OBJECTS)
	$(call quiet,LD) $(COMPILE_ASN1C) $(LDFLAGS) -Iinclude -Iexamples -Igenerated/rfc2630 $(filter %.c %.o,$^) \
		$(filter %.a %.so,$^) $(CORE_LIBS) -rdynamic -Wl,-rpath,'$$ORIGIN/..' -o $@

tidy/tests/install/%: TIDY_CPPFLAGS = -Iexamples
tidy/examples/protocol/%: TIDY_CPPFLAGS = -isystem $(BUILD)/examples/generated
tidy/examples/protocol/orders.c: $(BUILD)/examples/generated/Order.h
$(BUILD)/examples/generated/Order.h: examples/protocol/orders.asn1
	@$(MAKE) -s -C examples OUT=$(abspath $(BUILD)/examples) MODULES=$(abspath asn1) $(abspath $@)
