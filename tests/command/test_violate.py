"""`--violate` puts the faults of the corpus into a user's own messages."""
import json
from pathlib import Path

import pytest

CONTENT = b"my own content\n" * 20000
KEK = ["--kek", "hex:" + "42" * 16, "--kek-id", "01"]
PASSWORD = ["--password", "pass:mine"]


def ways(keys):
    """For each kind of message, the words that make it and those that open it."""
    return {
        "rsa": (["sign", keys.rsa.signer], []),
        "ecdsa": (["sign", keys.p256.signer], []),
        "ktri": (["encrypt", "--to", keys.rsa.crt], keys.rsa.recipient),
        "kari": (["encrypt", "--to", keys.dh.crt], keys.dh.recipient),
        "kekri": (["encrypt", KEK], KEK),
        "pwri": (["encrypt", PASSWORD, "--iterations", 1000], PASSWORD),
        "gcm": (["encrypt", KEK, "--cipher", "aes128-gcm"], KEK),
        "mac": (["mac", KEK], KEK),
        "digest": (["digest"], []),
        "compress": (["compress"], []),
        "data": (["data"], []),
    }


def errors(cmskit, message, credentials):
    report = json.loads(cmskit("lint", "--json", credentials, stdin=message, status=None).stdout)
    return {finding["rule"] for finding in report["findings"] if finding["severity"] == "error"}


@pytest.mark.parametrize("form", [[], ["--ber"]], ids=["der", "ber"])
@pytest.mark.parametrize("way, rule", [
    ("rsa", "signed-attrs.order"), ("rsa", "signer.digest-info"), ("rsa", "content.is-attributes"),
    ("ecdsa", "message-digest.value"), ("ecdsa", "signer.signature"), ("ktri", "content.padding"),
    ("ktri", "content.ciphertext-size"), ("kari", "kari.public-key"), ("kekri", "key-wrap.integrity"),
    ("pwri", "pwri.check-value"), ("gcm", "auth-enveloped.tag"), ("mac", "authenticated.mac"),
    ("digest", "digested.version"), ("compress", "compressed.stream"), ("data", "ber.truncated"),
])
def test_the_rule_is_broken_and_no_other(cmskit, keys, way, rule, form):
    making, credentials = ways(keys)[way]
    Path("content").write_bytes(CONTENT)
    assert errors(cmskit, cmskit(making, "content", form, "--violate", rule).stdout, credentials) == {rule}


def test_the_message_is_signed_after_the_fault_is_put_in(cmskit, openssl, keys):
    message = cmskit("sign", keys.rsa.signer, "--violate", "signing-time.utc-time", stdin=b"mine").stdout
    verified = openssl("cms", "-verify", "-noverify", "-binary", "-inform", "DER", stdin=message)
    assert verified.stdout == b"mine"


@pytest.mark.parametrize("way, words, complaint", [
    ("rsa", ["--violate", "no.such-rule"], "'cmskit rules' lists them"),
    ("rsa", ["--violate", "kari.version"], "that needs a Diffie-Hellman or EC recipient"),
    ("ecdsa", ["--violate", "signer.digest-info"], "that needs an RSA signer"),
    ("rsa", ["--violate", "signer.digest-info", "--pss"], "no place"),
    ("ktri", ["--violate", "ktri.key-usage"], "lacks keyEncipherment"),
    ("rsa", ["--violate", "signer.unchecked"], "cannot be broken on purpose"),
    ("rsa", ["--violate", "crl.other"], "the profile rfc5652 does not have the rule"),
])
def test_a_fault_that_does_not_fit_is_refused(cmskit, keys, way, words, complaint):
    assert complaint in cmskit.refuses(2, ways(keys)[way][0], words, "-o", "message", stdin=b"mine")
