"""The rules that the writer cannot break, so that the corpus has no case for them: each with a near twin."""
import hmac

import pytest
from der import encode, replaced, structure


def unchecked_signer(cmskit, keys, openssl):
    return [cmskit("sign", "content", keys.rsa.signer, more).stdout for more in (["--no-certs"], [])]


def weak_signer(cmskit, keys, openssl):
    cmskit("keygen", "--type", "rsa", "--bits", 1024, "--name", "Short", "-o", "short")
    return [cmskit("sign", "content", signer).stdout
            for signer in (["--signer", "short.crt", "--key", "short.key"], keys.rsa.signer)]


def unchecked_content(cmskit, keys, openssl):
    return [cmskit("digest", "content", more).stdout for more in (["--detached"], [])]


def long_nonce(cmskit, keys, openssl):
    """Any other nonce breaks the tag, so these two are for a key that lint is not given."""
    twin = cmskit("encrypt", "content", "--to", keys.rsa2.crt, "--cipher", "aes256-gcm").stdout
    return replaced(structure(twin)[2][1][1][0], encode(0x04, bytes(16))), twin


def reencoded_attributes(cmskit, keys, openssl):
    """Both have unsorted attributes. The MAC of the twin is over them as they stand."""
    message = cmskit("mac", "content", "--to", keys.rsa.crt).stdout
    encrypted_key = structure(message)[1][0][3].contents
    key = openssl("pkeyutl", "-decrypt", "-inkey", keys.rsa.key, stdin=encrypted_key).stdout
    attributes = structure(message).tagged(0xA2)
    unsorted = [member.encoding for member in reversed(attributes.members)]
    message = replaced(attributes, encode(0xA2, *unsorted))
    mac = hmac.digest(key, encode(0x31, *unsorted), "sha256")
    return message, replaced(structure(message)[-1], encode(0x04, mac))


PAIRS = {"signer.unchecked": unchecked_signer, "signer.weak-key": weak_signer,
         "content.unchecked": unchecked_content, "cipher.gcm-nonce": long_nonce,
         "attributes.reencoded": reencoded_attributes}


@pytest.mark.parametrize("rule", PAIRS)
def test_the_rule_is_all_that_sets_a_message_apart_from_its_twin(cmskit, keys, openssl, content, rule):
    def rules(message):
        report = cmskit("lint", "--json", keys.rsa.recipient, stdin=message, status=None).json()
        return {finding["rule"] for finding in report["findings"]}

    broken, twin = map(rules, PAIRS[rule](cmskit, keys, openssl))
    assert rule not in twin and broken == twin | {rule}


def test_every_other_rule_can_be_broken_by_the_writer(cmskit):
    """tests/testkit demands a case of the corpus for each of those, and for every error."""
    def is_refused(rule):
        result = cmskit("data", "--violate", rule["rule"], "--profile", rule["profiles"][-1], status=None)
        return "cannot be broken on purpose" in result.stderr

    advice = [rule for rule in cmskit("rules", "--json").json() if rule["severity"] != "error"]
    assert {rule["rule"] for rule in advice if is_refused(rule)} == set(PAIRS)
