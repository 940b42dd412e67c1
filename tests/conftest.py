"""Fixtures for every pytest file: the command, its peers and the test keys.

    def test_example(cmskit, openssl, keys):
        message = cmskit("sign", keys.rsa.signer, stdin=b"hello").stdout
        assert openssl("cms", "-verify", "-inform", "DER", "-noverify", stdin=message).stdout == b"hello"
        assert "cut" in cmskit("verify", "--no-trust", stdin=message[:-1], status=3).stderr

Each test runs in an empty folder of its own, so plain file names will do.
"""
import json
import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("CMSKIT_BUILD", ROOT / "build")).resolve()
KEY_NAMES = ["rsa", "rsa2", "dsa", "dh", "dh2", "p256", "p256b", "p384", "p521", "ed25519", "ca"]


@dataclass
class Result:
    returncode: int
    stdout: bytes
    stderr: str

    @property
    def text(self):
        return self.stdout.decode()

    def json(self):
        return json.loads(self.stdout)


def flatten(words):
    for word in words:
        if isinstance(word, (list, tuple)):
            yield from flatten(word)
        else:
            yield word if isinstance(word, bytes) else str(word)


class Program:
    """Runs a program and checks its exit status. Arguments may be paths, numbers or lists of them."""

    def __init__(self, path):
        self.path = str(path)

    def argv(self, *words):
        return [self.path, *flatten(words)]

    def __call__(self, *words, stdin=b"", status=0, env=None, timeout=120, **options):
        """stdin is bytes for a pipe, or an open file. status=None takes any. env adds to the environment."""
        options["input" if isinstance(stdin, bytes) else "stdin"] = stdin
        options.setdefault("stdout", subprocess.PIPE)
        run = subprocess.run(self.argv(*words), stderr=subprocess.PIPE, env={**os.environ, **(env or {})},
                             timeout=timeout, **options)
        result = Result(run.returncode, run.stdout or b"", run.stderr.decode(errors="backslashreplace"))
        assert status in (None, run.returncode), f"{run.args} gave status {run.returncode}:\n{result.stderr}"
        return result


class Cmskit(Program):
    def __call__(self, *words, **options):
        result = super().__call__(*words, **options)
        assert 0 <= result.returncode <= 4, f"crash with status {result.returncode}:\n{result.stderr}"
        return result

    def refuses(self, status, *words, **options):
        """Expects this status, one line on standard error and no new file. Returns the line."""
        before = set(os.listdir())
        result = self(*words, status=status, **options)
        assert result.stderr.count("\n") == 1 and result.stderr.startswith("cmskit: "), result.stderr
        assert set(os.listdir()) == before
        return result.stderr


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
