"""What a profile writes is a value of that RFC's own module, as the codec generated from it sees it."""
import pytest

from harness import BUILD, Program

KEK = ["--kek", "hex:255e0d1c07b646dfb3134cc843ba8aa71f025b7c0838251f", "--kek-id", "01"]
PASSWORD = ["--password", "pass:secret", "--iterations", "10"]


def messages(keys):
    return {
        "data": ["data"],
        "signed": ["sign", keys.rsa.signer, keys.dsa.signer, "--digest", "sha1", "--certs", keys.ca.crt],
        "signed-key-id": ["sign", keys.rsa.signer, "--key-id", "--detached",
                          "--unsigned-attribute", "2.999=0500"],
        "digested": ["digest", "--digest", "md5", "--content-type", "tst-info"],
        "encrypted": ["encrypt", "--secret-key", KEK[1], "--cipher", "des3",
                      "--unprotected-attribute", "2.999=0500"],
        "enveloped": ["encrypt", "--cipher", "des3", "--to", keys.rsa.crt, "--to", keys.dh.crt, KEK,
                      "--certs", keys.ca.crt],
        "authenticated": ["mac", "--mac", "hmac-sha1", "--digest", "sha1", "--to", keys.rsa.crt, KEK,
                          "--wrap", "des3"],
    }


def decode(profile, message, status=0):
    return Program(BUILD / "tests" / f"decode-{profile}")(stdin=message, status=status).stdout


@pytest.mark.parametrize("profile", ["rfc2630", "rfc3369"])
@pytest.mark.parametrize("name", ["data", "signed", "signed-key-id", "digested", "encrypted", "enveloped",
                                  "authenticated"])
def test_a_profile_writes_values_of_its_own_module(cmskit, keys, profile, name):
    message = cmskit(messages(keys)[name], "--profile", profile, "--der", stdin=b"content").stdout
    assert decode(profile, message) == message


def test_a_password_recipient_is_in_the_module_of_rfc3369_but_not_of_rfc2630(cmskit):
    message = cmskit("encrypt", PASSWORD, "--profile", "rfc3369", "--der", stdin=b"content").stdout
    assert decode("rfc3369", message) == message
    assert decode("rfc2630", message, status=1) == b""
