# The adapters, and grading cmskit and its peers on the corpus.

PACKAGES += python3 openssl libbcpkix-java default-jdk-headless libnss3-tools gnutls-bin gpgsm gpg-agent

ADAPTERS ?= cmskit openssl bouncycastle nss gnutls gpgsm
ADAPTER_FILES := $(wildcard adapters/*.py adapters/java/*.java)

# `conform` looks for them beside its own binary.
all: $(ADAPTER_FILES:%=$(BUILD)/share/cmskit/%)

$(BUILD)/share/cmskit/adapters/%: adapters/%
	@mkdir -p $(@D) && rm -f $@ && cp $< $@

.PHONY: conform
conform: all ## grade cmskit and five peers on a fresh corpus; the reports go to build/conform
	rm -rf $(BUILD)/conform && mkdir $(BUILD)/conform
	$(BUILD)/cmskit corpus -o $(BUILD)/conform/corpus
	@# Status 1 says that some peer fails some case, which is a finding. Only cmskit must fail none.
	$(BUILD)/cmskit conform $(BUILD)/conform/corpus $(ADAPTERS:%=--adapter %) --jobs $$(getconf _NPROCESSORS_ONLN) \
		$(addprefix --report $(BUILD)/conform/report.,html json xml) $(CONFORM_FLAGS) || test $$? = 1
	@! grep '<testsuite name="cmskit" .* failures="[1-9]' $(BUILD)/conform/report.xml
