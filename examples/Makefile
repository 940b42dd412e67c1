# Builds the examples into $(OUT), against the cmskit that pkg-config finds.

OUT ?= build
CFLAGS ?= -O2 -Wall
LINK = $(CC) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@

all: $(addprefix $(OUT)/,verify encrypt sign_callback orders)

$(OUT)/verify: verify.c files.h | $(OUT)
	$(LINK) $< $$(pkg-config --cflags --libs cmskit-pki)

$(OUT)/%: %.c files.h | $(OUT)
	$(LINK) $< $$(pkg-config --cflags --libs cmskit)

# asn1c has to read the module that ContentInfo comes from, and those that it imports in turn.
MODULES ?= $(shell pkg-config --variable=moduledir cmskit-asn1)
IMPORTED = rfc5652 rfc3280-explicit rfc3280-implicit rfc3281 rfc3369-attribute-certificate

$(OUT)/generated/Order.h: protocol/orders.asn1
	mkdir -p $(@D)
	cd $(@D) && asn1c -fcompound-names -fwide-types -R $(CURDIR)/$< $(IMPORTED:%=$(MODULES)/%.asn1) \
		2>asn1c.log || { cat asn1c.log; exit 1; }

# Only the protocol's own types are compiled: libcmskit-asn1 has the imported ones, and the runtime.
$(OUT)/orders: protocol/orders.c files.h $(OUT)/generated/Order.h
	$(LINK) -I$(OUT)/generated $< $(OUT)/generated/Order.c $(OUT)/generated/Request.c \
		$$(pkg-config --cflags --libs cmskit-pki cmskit-asn1)

$(OUT):
	mkdir -p $@
