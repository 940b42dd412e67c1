"""The command while its allocations and system calls fail, and what it holds back on disk meanwhile."""
import itertools
import os
import random
import resource
import signal
import stat
import subprocess
from pathlib import Path

import pytest

from der import encode, structure, with_member

KEK = ["--kek", "hex:" + "11" * 16]
TIME = ["--signing-time", "2026-01-31T12:00:00Z"]


@pytest.fixture(scope="session")
def faulty(cmskit):
    """The command with tests/faults/command/inject.c before its allocator and its files."""
    return type(cmskit)(Path(cmskit.path).parent / "tests/cmskit-faulty")


@pytest.fixture
def spool():
    """The variable that has content held in a folder, which must end up empty."""
    os.mkdir("spool")
    yield {"TMPDIR": "spool"}
    assert os.listdir("spool") == []


def read_twice(cmskit, keys, content):
    """Signed-data that does not announce its signer's digest, so that a large one needs a second pass."""
    message = cmskit("sign", keys.ed25519.signer, "--der", stdin=content).stdout
    return with_member(message, 1, encode(0x31))


def fail_in_turn(faulty, words, env):
    """Gives the call that failed and the result, for each place that allocates or calls the system."""
    for place in itertools.count(1):
        Path("struck").write_bytes(b"")
        Path("out").write_bytes(b"old")
        before = set(os.listdir())
        result = faulty(words, status=None, env={**env, "FAIL": str(place), "STRUCK": "struck"})
        call = Path("struck").read_text()
        if not call:
            assert result.returncode == 0 and place > 10
            return
        assert set(os.listdir()) == before, (place, call)
        if result.returncode != 0:
            assert (result.returncode, Path("out").read_bytes()) == (2, b"old"), (place, call, result.stderr)
            assert result.stderr.startswith("cmskit: ") and result.stderr.count("\n") == 1, (place, call)
        yield call, result


@pytest.mark.parametrize("job", ["sign", "decrypt", "verify", "convert", "lint"])
def test_any_call_may_fail(cmskit, faulty, keys, large, spool, job):
    Path("secret").write_text("11" * 16)
    Path("twice").write_bytes(read_twice(cmskit, keys, large))
    cmskit("encrypt", "large", KEK, "-o", "sealed")
    words = {"sign": ["sign", "large", keys.ed25519.signer, TIME, "--pem", "-o", "out"],
             "decrypt": ["decrypt", "sealed", "--kek", "file:secret"],
             "verify": ["verify", "twice", "--trust", keys.ca.crt, "--json", "-o", "out"],
             "convert": ["convert", "sealed", "--ber", "-o", "out"],
             "lint": ["lint", "sealed", KEK, "--jobs", 1]}[job]
    Path("out").write_bytes(b"old")
    expected = cmskit(words).stdout, Path("out").read_bytes()
    refused = set()
    for call, result in fail_in_turn(faulty, words, spool):
        if result.returncode == 0:
            assert (result.stdout, Path("out").read_bytes()) == expected, call
        else:
            refused.add(call)
    assert refused >= {"calloc", "open64", "read"}


def test_no_message_is_made_without_randomness(faulty, content):
    outcomes = [result for call, result in fail_in_turn(faulty, ["encrypt", "content", KEK, "-o", "out"], {})
                if call == "getentropy"]
    assert outcomes and all("random source failed" in result.stderr for result in outcomes)


@pytest.mark.parametrize("output", ["out", "-"])
def test_of_a_file_that_changes_only_the_second_pass_counts(cmskit, faulty, keys, large, output):
    good = read_twice(cmskit, keys, large)
    forged = structure(good)[2].flipped()
    for first, second, status in [(good, forged, 1), (forged, good, 0)]:
        Path("message").write_bytes(first)
        Path("second").write_bytes(second)
        result = faulty("verify", "message", "--no-trust", "-o", output, status=status,
                        env={"ON_REWIND": "second"})
        assert Path("message").read_bytes() == second
        if output == "-":
            assert result.stdout == (b"" if status else large)
        else:
            assert not Path("out").exists() if status else Path("out").read_bytes() == large


def start_holding(cmskit, words, env):
    """Returns once the command has taken all but the end of a message, far more than a pipe holds."""
    message = cmskit("encrypt", KEK, stdin=random.Random(2).randbytes(5_000_000)).stdout
    process = subprocess.Popen(cmskit.argv("decrypt", KEK, words), stdin=subprocess.PIPE,
                               stdout=subprocess.PIPE, env={**os.environ, **env}, umask=0,
                               preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    process.stdin.write(message[:-100])
    process.stdin.flush()
    return process


@pytest.mark.parametrize("words", [[], ["-o", "out"]], ids=["standard output", "file"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_content_is_held_in_a_private_file_without_a_name(cmskit, spool, words, number):
    with start_holding(cmskit, words, spool) as process:
        files = [link.stat() for link in Path(f"/proc/{process.pid}/fd").iterdir() if int(link.name) > 2]
        held = [each for each in files if each.st_size > 1_000_000]
        assert [(stat.S_IMODE(each.st_mode), each.st_nlink) for each in held] == [(0o600, 0)]
        process.send_signal(number)
        assert process.wait(60) == -number and process.stdout.read() == b""
    assert os.listdir() == ["spool"]


def test_no_room_to_hold_content_releases_none(cmskit, large, spool):
    message = cmskit("encrypt", "large", KEK).stdout
    result = cmskit("decrypt", KEK, stdin=message, env=spool, status=2,
                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000)))
    assert result.stdout == b"" and "TMPDIR" in result.stderr and "File too large" in result.stderr


def test_a_failure_leaves_the_input_that_is_also_the_output(cmskit, large):
    damaged = structure(cmskit("encrypt", "large", KEK, "--cipher", "aes128-gcm").stdout)[-1].flipped()
    Path("message").write_bytes(damaged)
    cmskit.refuses(1, "decrypt", "message", KEK, "-o", "message")
    assert Path("message").read_bytes() == damaged
