"""Files large enough that the command reads, writes and decrypts them on several threads."""
import random
import resource
from pathlib import Path

import pytest

MIB = 1 << 20
LEGACY = ["-provider", "default", "-provider", "legacy"]


def write_content(size):
    data = random.Random(size).randbytes(size)
    Path("content").write_bytes(data)
    return data


@pytest.mark.parametrize("size", [3 * MIB - 8, 3 * MIB, 3 * MIB + 40_001])
@pytest.mark.parametrize("options", [["-des3", "-stream"], ["-rc2"], ["-aes256"]], ids=" ".join)
def test_a_large_message_from_openssl_is_decrypted(cmskit, openssl, keys, size, options):
    content = write_content(size)
    openssl("cms", "-encrypt", "-binary", "-outform", "DER", "-in", "content", "-out", "message",
            options, LEGACY, keys.rsa.crt)
    cmskit("decrypt", "message", keys.rsa.recipient, "-o", "out")
    assert Path("out").read_bytes() == content


@pytest.mark.parametrize("form", ["--der", "--ber"])
def test_openssl_verifies_a_large_message(cmskit, openssl, keys, form):
    content = write_content(7 * MIB + 1)
    cmskit("sign", "content", keys.p256.signer, form, "-o", "message")
    result = openssl("cms", "-verify", "-binary", "-noverify", "-inform", "DER", "-in", "message")
    assert result.stdout == content


def test_a_large_file_is_read_again_into_a_new_draft(cmskit, keys):
    content = write_content(5 * MIB)
    cmskit("sign", "content", keys.ed25519.signer, "--no-attributes", "-o", "message")
    cmskit("verify", "message", "--no-trust", "-o", "out")
    assert Path("out").read_bytes() == content


@pytest.mark.parametrize("limit", [3 * MIB, 8 * MIB - 1])
def test_a_late_failure_to_write_leaves_nothing(cmskit, limit):
    write_content(8 * MIB)
    line = cmskit.refuses(2, "data", "content", "-o", "out",
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    assert "File too large" in line


def test_a_large_message_that_is_cut_off_leaves_nothing(cmskit, keys):
    write_content(6 * MIB)
    message = cmskit("encrypt", "content", "--to", keys.rsa.crt, "--cipher", "des3").stdout
    Path("message").write_bytes(message[:-5])
    assert "cut off" in cmskit.refuses(3, "decrypt", "message", keys.rsa.recipient, "-o", "out")
