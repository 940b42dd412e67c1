# The matrix of requirements, rules and tests.

.PHONY: conformance check-conformance
$(BUILD)/conformance.md: $(BUILD)/cmskit FORCE
	@$(PYTHON) tools/conformance.py $(BUILD)/cmskit > $@

conformance: $(BUILD)/conformance.md ## rewrite docs/conformance.md from its tables
	cp $< docs/conformance.md

check: check-conformance
check-conformance: $(BUILD)/conformance.md
	@diff docs/conformance.md $< || { echo 'docs/conformance.md is stale: run make conformance'; exit 1; }
