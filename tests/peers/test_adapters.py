"""The adapters tell accept, reject and unsupported apart. The messages here are OpenSSL's."""
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from readers import ADAPTERS, CONTENT, KEK_ID, ask, content_file, holder, read_by, start

PEERS = ["openssl", "bouncycastle", "nss", "gnutls", "gpgsm"]
KEK = "11" * 16


def flipped(message):
    return message[:-1] + bytes([message[-1] ^ 1])


@pytest.fixture
def write(openssl):
    return lambda *words: openssl("cms", "-binary", "-in", content_file(), "-outform", "DER", *words).stdout


@pytest.fixture
def sign(write, keys):
    return lambda *words: write("-sign", "-nodetach", "-signer", keys.rsa.crt, "-inkey", keys.rsa.key, *words)


@pytest.mark.parametrize("name", PEERS)
def test_a_signature_is_checked_but_not_trust(sign, name):
    message = sign()
    assert read_by(name, "verify", message) == CONTENT
    for damaged in (message.replace(b"three", b"THREE"), flipped(message), message[:99]):
        assert ask(name, "verify", damaged)["result"] == "reject"


@pytest.mark.parametrize("name", PEERS)
def test_one_bad_signer_of_two_is_a_refusal(sign, keys, name):
    message = sign("-signer", keys.rsa2.crt, "-inkey", keys.rsa2.key)
    assert read_by(name, "verify", message) == CONTENT
    assert ask(name, "verify", flipped(message))["result"] == "reject"


@pytest.mark.parametrize("name", PEERS)
def test_a_certificate_does_not_outlive_its_case(sign, keys, name):
    message = sign("-nocerts")
    assert read_by(name, "verify", message, certs=keys.rsa.crt) == CONTENT
    assert ask(name, "verify", message)["result"] == "reject"


@pytest.mark.parametrize("name", ["openssl", "bouncycastle", "nss", "gpgsm"])
def test_a_key_does_not_outlive_its_case(write, keys, name):
    message = write("-encrypt", "-aes128", keys.rsa.crt)
    assert read_by(name, "decrypt", message, **holder(keys.rsa)) == CONTENT
    assert ask(name, "decrypt", message, **holder(keys.rsa2))["result"] == "reject"


@pytest.mark.parametrize("expected", ["accept", "reject"])
def test_what_a_peer_lacks_is_unsupported_whatever_is_expected(write, expected):
    message = write("-encrypt", "-aes128", "-secretkey", KEK, "-secretkeyid", KEK_ID)
    results = [ask(name, "decrypt", message, kek=KEK, kek_id=KEK_ID, expected=expected)["result"]
               for name in PEERS]
    assert results == ["accept", "accept", "unsupported", "unsupported", "unsupported"]


@pytest.mark.parametrize("name", PEERS[:2])
@pytest.mark.parametrize("options", [["-encrypt", "-aes-128-gcm", "-secretkey", KEK, "-secretkeyid", KEK_ID],
                                     ["-digest_create"]], ids=["gcm", "digest"])
def test_a_tag_and_a_digest_are_checked(write, name, options):
    message = write(options)
    assert read_by(name, "open", message, kek=KEK, kek_id=KEK_ID) == CONTENT
    damaged = flipped(message)
    assert ask(name, "open", damaged, kek=KEK, kek_id=KEK_ID)["result"] == "reject"


@pytest.mark.parametrize("name", ["bouncycastle", "gnutls", "gpgsm"])
def test_pkcs7_content_comes_back_as_a_whole_element(cmskit, name):
    case = "signed-typed-pkcs7-rsa-sha256"
    cmskit("corpus", "-o", "corpus", "--only", case)
    message = Path(f"corpus/messages/{case}.cms").read_bytes()
    assert read_by(name, "verify", message) == Path("corpus/content/sequence").read_bytes()


def test_an_algorithm_that_gpgsm_lacks_is_no_failure(cmskit, write, keys):
    signed = cmskit("sign", keys.rsa.signer, "--digest", "sha3-256", stdin=CONTENT).stdout
    assert ask("gpgsm", "verify", signed)["result"] != "reject"
    sealed = write("-encrypt", "-aes-128-gcm", keys.rsa.crt)
    assert ask("gpgsm", "decrypt", sealed, **holder(keys.rsa))["result"] != "reject"


def test_bouncy_castle_checks_a_mac_and_its_digest(cmskit, keys):
    for options in ([], ["--no-attributes"]):
        message = cmskit("mac", content_file(), "--to", keys.rsa.crt, options).stdout
        for damaged in (message.replace(b"three", b"THREE"), flipped(message)):
            assert ask("bouncycastle", "verify", damaged, **holder(keys.rsa))["result"] == "reject"


@pytest.mark.parametrize("name, package", zip(PEERS, [
    "openssl", "default-jdk-headless", "libnss3-tools", "gnutls-bin", "gpgsm"]))
def test_a_missing_peer_names_its_package(name, package):
    run = subprocess.run([sys.executable, "-B", ADAPTERS / f"{name}.py"], env={"PATH": os.getcwd()},
                         stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (2, "")
    assert run.stderr.endswith(f"install the Debian package {package}\n")


def test_all_six_run_from_a_read_only_installation_and_leave_nothing(cmskit, sign, tmp_path_factory):
    for name in PEERS:
        if isinstance(start(name), str):
            pytest.skip(start(name))
    Path("prefix/bin").mkdir(parents=True)
    installed = type(cmskit)(Path(shutil.copy(cmskit.path, "prefix/bin")).absolute())
    shutil.copytree(Path(cmskit.path).with_name("share"), "prefix/share")
    files = sorted(Path("prefix").rglob("*"))
    subprocess.run(["chmod", "-R", "a-w", "prefix"], check=True)
    Path("message").write_bytes(sign())
    Path("cases.json").write_text('[{"id": "a", "op": "verify", "message": "message", "content": "content"}]')
    scratch = tmp_path_factory.mktemp("s")

    installed("conform", os.getcwd(), [["--adapter", name] for name in ["cmskit", *PEERS]], "--report",
              Path("report.json").absolute(), cwd="/", env={"TMPDIR": str(scratch), "HOME": str(scratch)})
    report = json.loads(Path("report.json").read_text())
    assert [result["passed"] for result in report["results"]] == [True] * 6
    assert report["adapters"][2]["version"].startswith("Bouncy Castle 1.")
    assert sorted(Path("prefix").rglob("*")) == files
    assert list(scratch.iterdir()) == []
    subprocess.run(["chmod", "-R", "u+w", "prefix"], check=True)
