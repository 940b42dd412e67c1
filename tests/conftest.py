"""Fixtures for every pytest file: the command, its peers and the test keys.

    def test_example(cmskit, openssl, keys):
        message = cmskit("sign", keys.rsa.signer, stdin=b"hello").stdout
        assert openssl("cms", "-verify", "-inform", "DER", "-noverify", stdin=message).stdout == b"hello"
        assert "cut" in cmskit("verify", "--no-trust", stdin=message[:-1], status=3).stderr

Each test runs in an empty folder of its own, so plain file names will do.
"""
import os
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from harness import BUILD, ROOT, Cmskit, Program

KEY_NAMES = ["rsa", "rsa2", "dsa", "dh", "dh2", "p256", "p256b", "p384", "p521", "ed25519", "ca"]


class Identity:
    """A test key with its certificate, and the options that name them."""

    def __init__(self, prefix):
        self.key, self.crt = Path(f"{prefix}.key"), Path(f"{prefix}.crt")
        self.signer = ["--signer", self.crt, "--key", self.key]
        self.recipient = ["--cert", self.crt, "--key", self.key]


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def root():
    """The top of the source tree."""
    return ROOT


@pytest.fixture(scope="session")
def cmskit():
    assert (BUILD / "cmskit").is_file(), f"{BUILD}/cmskit is not built: run make, or set CMSKIT_BUILD"
    return Cmskit(BUILD / "cmskit")


@pytest.fixture(scope="session")
def peer():
    """peer(program, package) gives a Program, or skips the test and names the package to install."""

    def find(program, package):
        path = shutil.which(program)
        if path is None:
            pytest.skip(f"{program} is missing: install {package}, or run make setup")
        return Program(path)

    return find


@pytest.fixture(scope="session")
def openssl(peer):
    return peer("openssl", "openssl")


@pytest.fixture(scope="session")
def keys():
    """keys.rsa, keys.p256 and so on: the identities under vectors/keys."""
    return SimpleNamespace(**{name: Identity(ROOT / "vectors/keys" / name) for name in KEY_NAMES})


def forbid_skip(report):
    if os.environ.get("CI") and report.skipped:
        report.outcome = "failed"
        report.longrepr = f"nothing may be skipped when CI is set: {report.longrepr}"


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport():
    forbid_skip((yield).get_result())


@pytest.hookimpl(hookwrapper=True)
def pytest_make_collect_report():
    forbid_skip((yield).get_result())
