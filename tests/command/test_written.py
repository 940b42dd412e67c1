"""Whatever the options, what cmskit agrees to write under a profile has no error under that profile.

tests/testkit does the same for the library, on the valid cases of the corpus.
"""
import json
from itertools import product
from pathlib import Path

import pytest

DIGESTS = "md5 sha1 sha224 sha256 sha384 sha512 sha3-256 sha3-384 sha3-512".split()
CIPHERS = "des des3 rc2-40 rc2-64 rc2-128 aes128 aes192 aes256 aes128-gcm aes192-gcm aes256-gcm".split()
MACS = "hmac-sha1 hmac-sha224 hmac-sha256 hmac-sha384 hmac-sha512".split()
WRAPS = "des des3 rc2 aes128 aes192 aes256 hmac-des3 hmac-aes".split()
PASSWORD = ["--password", "pass:secret"]
pytestmark = pytest.mark.parametrize("profile", ["rfc2630", "rfc3369", "rfc5652"])


def each(option, values):
    return [[option, value] for value in values]


def perhaps(*words):
    return [[], list(words)]


@pytest.fixture
def check(cmskit, content, profile):
    """Writes each combination that is not refused as wrong usage, and lints all that lies inside."""

    def run(commands, credentials=()):
        commands = list(commands)
        Path("made").mkdir()
        statuses = [cmskit(words, "--profile", profile, "-o", f"made/{index}", status=None).returncode
                    for index, words in enumerate(commands)]
        assert set(statuses) <= {0, 2} and statuses.count(0) > len(commands) // 6
        result = cmskit("lint", "made", "--json", "--profile", profile, credentials, status=None)
        lines = result.text.splitlines()
        assert len(lines) == statuses.count(0)
        assert [(commands[int(Path(line["file"]).name)], finding["rule"])
                for line in map(json.loads, lines) for finding in line["findings"]
                if finding["severity"] == "error" or finding["rule"].endswith(".unchecked")] == []

    return run


def test_signers(check, keys):
    signers = [keys.rsa.signer, [keys.rsa.signer, "--pss"], keys.dsa.signer, keys.p256.signer,
               keys.ed25519.signer]
    check(product([["sign", "content"]], signers, each("--digest", DIGESTS),
                  perhaps("--no-attributes", "--key-id")))


def test_forms_of_signed_data(check, keys):
    check(product([["sign", "content", keys.p256.signer]], perhaps("--key-id"), perhaps("--ber"),
                  perhaps("--content-type", "tst-info"), perhaps("--certs", keys.ca.crt),
                  perhaps("--signing-time", "2050-01-01T00:00:00Z")))


def test_additions_to_signed_data(cmskit, check, keys, profile):
    cmskit("sign", "content", keys.rsa.signer, "--profile", profile, "-o", "first")
    check(product([["countersign", "first"], ["sign", "--add-to", "first"]],
                  [keys.p256.signer, keys.rsa2.signer], perhaps("--key-id"), perhaps("--no-attributes")))


@pytest.mark.parametrize("kind", ["kari", "kekri16", "kekri24", "kekri32", "pwri"])
def test_each_key_wrap_with_each_cipher_and_mac(check, keys, kind):
    kek = kind.startswith("kekri") and ["--kek", "hex:" + bytes(range(int(kind[5:]))).hex(), "--kek-id", "01"]
    recipient, credentials = {"kari": (["--to", keys.p256.crt], keys.p256.recipient),
                              "pwri": ([PASSWORD, "--iterations", 1], PASSWORD)}.get(kind, (kek, kek))
    commands = [["encrypt", "--cipher", name] for name in CIPHERS] + [["mac", "--mac", name] for name in MACS]
    check(product(commands, ["content"], [recipient], [[], *each("--wrap", WRAPS)]), credentials)


def test_public_key_recipients(check, keys):
    recipients = [[keys.rsa.crt], [keys.rsa.crt, "--oaep"], [keys.dh.crt], [keys.p256.crt],
                  [keys.dh.crt, "--originator", keys.dh2.crt, "--originator-key", keys.dh2.key],
                  [keys.p256.crt, "--originator", keys.p256b.crt, "--originator-key", keys.p256b.key]]
    commands = [["encrypt", "--cipher", "des3"], ["encrypt", "--cipher", "aes128-gcm"], ["mac"],
                ["encrypt", "--unprotected-attribute", "2.999.1=0500"]]
    check(product(commands, ["content"], each("--to", recipients),
                  perhaps("--key-id", "--certs", keys.ca.crt)),
          [keys.rsa.recipient, keys.dh.recipient, keys.p256.recipient])


def test_the_other_types_and_nesting(cmskit, check, keys, profile):
    key = ["--secret-key", "hex:" + "2a" * 24]
    commands = [["data"], ["compress"], ["sign", keys.p256.signer], ["encrypt", key],
                ["mac", PASSWORD, "--iterations", 1],
                ["encrypt", key, "--cipher", "des3", "--unprotected-attribute", "2.999.1=0500"],
                *(["digest", "--digest", name] for name in DIGESTS)]
    cmskit("digest", "content", "--profile", profile, "-o", "inner")
    check([*product(commands, [["content"], ["inner", "--nest"]], perhaps("--ber")),
           ["bundle", "--certs", keys.ca.crt]], [key, PASSWORD])
