# The tarball, the Debian package, and the check that the ABI is kept.

PACKAGES += git dpkg-dev abigail-tools

.PHONY: dist deb distcheck check-abi abi-baseline check-packaging
dist: ## write build/cmskit-VERSION.tar.gz
	@packaging/dist.sh cmskit-$(VERSION) $(BUILD)

deb: ## write build/cmskit_VERSION_ARCH.deb, built with Debian's flags
	@MAKE='$(MAKE)' packaging/deb.sh $(VERSION) $(SOVERSION) $(BUILD)

distcheck: dist ## install from the tarball, from a clone and from the package, and try each
	@MAKE='$(MAKE)' packaging/distcheck.sh $(BUILD)/cmskit-$(VERSION).tar.gz

ABI_LIBRARIES := $(BUILD)/libcmskit.so $(BUILD)/libcmskit-pki.so

check: check-abi check-packaging
check-abi: $(ABI_LIBRARIES) ## compare the exported symbols and public types with abi/
	@CC='$(CC)' tools/abi.sh check $(BUILD)

abi-baseline: $(ABI_LIBRARIES) ## rewrite abi/ from this build
	@CC='$(CC)' tools/abi.sh record $(BUILD)

check-packaging:
	shellcheck packaging/*.sh
