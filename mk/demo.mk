# A first look at the command, and the checks of its manual page and completion.

PACKAGES += mandoc

.PHONY: demo check-manual
demo: $(BUILD)/cmskit ## make a key, then sign, verify, encrypt and decrypt a file, showing each command
	@tools/demo.sh $(BUILD)/cmskit $(BUILD)/demo

check: check-manual
check-manual:
	mandoc -Tlint -Wwarning man/cmskit.1
	shellcheck --shell bash completion/cmskit.bash
