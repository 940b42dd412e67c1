# Programs that decode a message with the codec of RFC 2630's or RFC 3369's own module, for the tests.

MODULE_DECODERS := $(BUILD)/tests/decode-rfc2630 $(BUILD)/tests/decode-rfc3369
test-command: $(MODULE_DECODERS)

$(BUILD)/tests/decode-rfc2630: $(call objects,$(wildcard generated/rfc2630/*.c))
$(BUILD)/tests/decode-rfc3369: $(call objects,$(wildcard generated/rfc3369/*.c))
$(MODULE_DECODERS): $(BUILD)/tests/decode-%: tests/modules/decode.c $(RUNTIME_OBJECTS)
	$(call quiet,LD) $(COMPILE_ASN1C) $(LDFLAGS) -Igenerated/$* $(filter %.c %.o,$^) -o $@
