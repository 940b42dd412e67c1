# The libraries and the command.

PACKAGES += gcc libc6-dev binutils asn1c nettle-dev libgmp-dev zlib1g-dev libgnutls28-dev libjansson-dev

# asn1c's runtime is compiled from the skeletons that its package installs.
SKELETONS ?= $(firstword $(wildcard /usr/share/asn1c /usr/local/share/asn1c) /usr/share/asn1c)
RUNTIME := ANY BIT_STRING BMPString BOOLEAN ENUMERATED GeneralizedTime IA5String INTEGER NULL \
	NativeEnumerated NativeInteger NumericString OBJECT_IDENTIFIER OCTET_STRING PrintableString \
	TeletexString UTCTime UTF8String UniversalString asn_SEQUENCE_OF asn_SET_OF asn_codecs_prim \
	ber_decoder ber_tlv_length ber_tlv_tag constr_CHOICE constr_SEQUENCE constr_SEQUENCE_OF constr_SET \
	constr_SET_OF constr_TYPE constraints der_encoder per_decoder per_encoder per_opentype per_support \
	xer_decoder xer_encoder xer_support
# The rest of it, which only a user's own modules can need.
SPARE_RUNTIME := GeneralString GraphicString ISO646String NativeReal ObjectDescriptor REAL RELATIVE-OID \
	T61String VideotexString VisibleString

CORE_SOURCES := $(sort $(filter-out src/cli/% src/testkit/% src/pki/%,$(wildcard src/*/*.c src/*/*/*.c)))
PKI_SOURCES := $(sort $(wildcard src/pki/*.c))
COMMAND_SOURCES := $(sort $(wildcard src/cli/*.c src/cli/*/*.c src/testkit/*.c src/testkit/*/*.c))
SOURCES := $(CORE_SOURCES) $(PKI_SOURCES) $(COMMAND_SOURCES)

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
RUNTIME_OBJECTS := $(RUNTIME:%=$(BUILD)/obj/runtime/%.o)
GENERATED_OBJECTS := $(call objects,$(sort $(wildcard generated/rfc5652/*.c)))
CORE_OBJECTS := $(call objects,$(CORE_SOURCES)) $(GENERATED_OBJECTS) $(RUNTIME_OBJECTS)
ASN1_OBJECTS := $(GENERATED_OBJECTS) $(RUNTIME_OBJECTS) $(SPARE_RUNTIME:%=$(BUILD)/obj/runtime/%.o)
PKI_OBJECTS := $(call objects,$(PKI_SOURCES))
COMMAND_OBJECTS := $(call objects,$(COMMAND_SOURCES))

CORE_LIBS := -lhogweed -lnettle -lgmp -lz -pthread
PKI_LIBS := -lgnutls
ASN1_LIBS := -lm
COMMAND_LIBS := -ljansson

# Without these definitions asn1c's runtime pays for debugging calls, and threads race in them.
ASN1C_CPPFLAGS := -D_GNU_SOURCE -D_DEFAULT_SOURCE -D_FILE_OFFSET_BITS=64 -isystem $(SKELETONS) '-DASN_DEBUG(...)='
PROJECT_CPPFLAGS := -Iinclude -Isrc -isystem generated/rfc5652 $(ASN1C_CPPFLAGS)
# asn1c gives every SET OF a type of its own, and reaches them all through one.
CODE_CFLAGS := -fPIC -fno-strict-aliasing -pthread
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla
PROJECT_CFLAGS := -std=c11 -fvisibility=hidden $(CODE_CFLAGS) $(WARNINGS)

# asn1c's output and runtime are compiled as they come. EXEMPT_CFLAGS can take checks off them.
# Their symbols stay visible for libcmskit-asn1; libcmskit hides them when it is linked.
COMPILE_ASN1C = $(CC) $(ASN1C_CPPFLAGS) $(CPPFLAGS) -std=gnu11 -w $(CODE_CFLAGS) $(CFLAGS) $(EXEMPT_CFLAGS)
LINK = $(CC) $(CFLAGS) $(LDFLAGS)

# `make V=1` shows whole commands.
quiet = @mkdir -p $(@D)$(if $(V),; set -x,; echo '  $(1) $(patsubst $(BUILD)/obj/%,%,$@)');

# Raise it when `make check-abi` reports a change, other than an addition, that is meant.
SOVERSION := 0
LIBRARIES := $(addprefix $(BUILD)/lib,cmskit cmskit-pki cmskit-asn1)

.PHONY: all FORCE
all: $(BUILD)/cmskit $(foreach suffix,a so so.$(SOVERSION),$(LIBRARIES:%=%.$(suffix))) ## build the libraries and the command

# Objects are rebuilt when the compiler or its flags change.
$(BUILD)/flags: FORCE
	@mkdir -p $(@D)
	@flags='$(subst ',,$(CC) $(CPPFLAGS) $(PROJECT_CFLAGS) $(CFLAGS) $(EXEMPT_CFLAGS) $(LDFLAGS))'; \
		[ "$$flags" = "$$(cat $@ 2>/dev/null)" ] || echo "$$flags" >$@

$(BUILD)/obj/runtime/%.o: $(SKELETONS)/%.c $(BUILD)/flags
	$(call quiet,CC) $(COMPILE_ASN1C) -c $< -o $@

$(SKELETONS)/%.c:
	@echo "asn1c's runtime is not in $(SKELETONS): run 'make setup', or set SKELETONS" >&2; exit 1

$(BUILD)/obj/generated/%.o: generated/%.c $(BUILD)/flags
	$(call quiet,CC) $(COMPILE_ASN1C) -I$(<D) -MMD -MP -c $< -o $@

$(BUILD)/obj/%.o: %.c $(BUILD)/flags
	$(call quiet,CC) $(CC) $(PROJECT_CPPFLAGS) $(CPPFLAGS) $(PROJECT_CFLAGS) $(CFLAGS) -MD -MP -c $< -o $@

# objcopy works on machine code, so link-time optimisation has to end in the partial link. gcc must be told.
MACHINE_CODE = $(shell $(CC) -flinker-output=nolto-rel -E - </dev/null >/dev/null 2>&1 && echo -flinker-output=nolto-rel)
PARTIAL_LINK = $(CC) -r -nostdlib $(if $(filter -flto%,$(CFLAGS)),$(CFLAGS) -fPIC $(MACHINE_CODE),$(filter -m%,$(CFLAGS)))
OBJCOPY ?= objcopy

# A static library is one object in which only the cmsk_ symbols are global, so that it can be linked
# beside another asn1c runtime.
$(BUILD)/obj/libcmskit.o: $(CORE_OBJECTS)
$(BUILD)/obj/libcmskit-pki.o: $(PKI_OBJECTS)
$(BUILD)/obj/libcmskit.o $(BUILD)/obj/libcmskit-pki.o:
	$(call quiet,LD) $(PARTIAL_LINK) $^ -o $@ && $(OBJCOPY) --wildcard --keep-global-symbol='cmsk_*' $@

# A sanitizer's runtime comes with the program, so its symbols stay undefined in a library.
LINK_SHARED = $(LINK) -shared -Wl,-soname,$(@F) $(if $(filter -fsanitize%,$(CFLAGS)),,-Xlinker --no-undefined)
EXPORTS := mk/exports.map

$(BUILD)/libcmskit.so.$(SOVERSION): $(BUILD)/obj/libcmskit.o $(EXPORTS)
	$(call quiet,LD) $(LINK_SHARED) -Wl,--version-script=$(EXPORTS) $< $(CORE_LIBS) -o $@

$(BUILD)/libcmskit-pki.so.$(SOVERSION): $(BUILD)/obj/libcmskit-pki.o $(BUILD)/libcmskit.so.$(SOVERSION) $(EXPORTS)
	$(call quiet,LD) $(LINK_SHARED) -Wl,--version-script=$(EXPORTS) $(filter-out $(EXPORTS),$^) $(PKI_LIBS) -pthread -o $@

$(BUILD)/libcmskit-asn1.so.$(SOVERSION): $(ASN1_OBJECTS)
	$(call quiet,LD) $(LINK_SHARED) $^ $(ASN1_LIBS) -o $@

$(BUILD)/%.so: $(BUILD)/%.so.$(SOVERSION)
	@ln -sf $(<F) $@

$(BUILD)/libcmskit-asn1.a: $(ASN1_OBJECTS)
	$(call quiet,AR) rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/%.a: $(BUILD)/obj/%.o
	$(call quiet,AR) rm -f $@ && $(AR) rcs $@ $<

# The command holds its own copy of the libraries, so it runs from wherever it is put.
$(BUILD)/cmskit: $(COMMAND_OBJECTS) $(BUILD)/libcmskit-pki.a $(BUILD)/libcmskit.a
	$(call quiet,LD) $(LINK) $^ $(COMMAND_LIBS) $(PKI_LIBS) $(CORE_LIBS) -o $@

# Every object, with its symbols open, for programs that test the inside.
$(BUILD)/internal.a: $(CORE_OBJECTS) $(PKI_OBJECTS)
	$(call quiet,AR) rm -f $@ && $(AR) qcs $@ $^

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
