"""Whatever goes wrong, an output file is whole or as it was, and nothing is left beside it."""
import os
import resource
import signal
import stat
import subprocess
from pathlib import Path

import pytest

KEK = ["--kek", "hex:" + "11" * 16]


def mode(path):
    return stat.S_IMODE(os.stat(path).st_mode)


def size_limit(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


@pytest.fixture(scope="session")
def no_tmpfile(peer, tmp_path_factory):
    library = tmp_path_factory.mktemp("preload") / "no_tmpfile.so"
    peer("gcc", "gcc")("-shared", "-fPIC", "-D_GNU_SOURCE", "-D_FILE_OFFSET_BITS=64", "-o", library,
                       Path(__file__).with_name("no_tmpfile.c"))
    options = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    return {"LD_PRELOAD": str(library), "ASAN_OPTIONS": options}


@pytest.fixture(params=["unnamed", "named"])
def env(request, no_tmpfile):
    """Both kinds of temporary file."""
    return no_tmpfile if request.param == "named" else {}


@pytest.fixture
def old():
    Path("out").write_bytes(b"old")
    yield
    assert Path("out").read_bytes() == b"old"


@pytest.fixture(params=["data", "pem", "extract", "inspect", "convert"])
def job(request, cmskit, large):
    cmskit("data", "large", "-o", "message")
    return {"data": ["data", "large"], "pem": ["data", "large", "--pem"]}.get(request.param,
                                                                              [request.param, "message"])


def test_file_size_limit(cmskit, job, old, env):
    line = cmskit.refuses(2, job, "-o", "out", preexec_fn=size_limit(10), env=env)
    assert "File too large" in line and ("write out" in line or job[0] == "convert")


def test_full_device(cmskit, job):
    assert "No space left" in cmskit.refuses(2, job, "-o", "/dev/full")
    assert stat.S_ISCHR(os.stat("/dev/full").st_mode)


def test_closed_pipe(cmskit, job):
    reader, writer = os.pipe()
    os.close(reader)
    assert "Broken pipe" in cmskit.refuses(2, job, stdout=writer)
    os.close(writer)


@pytest.mark.parametrize("words", [["--help"], ["rules"], ["lint", "signed"], ["lint", "--json", "signed"],
                                   ["verify", "signed", "--no-trust", "-o", "out"]])
def test_lost_report_is_a_failure(cmskit, signed, old, words):
    with open("/dev/full", "wb") as full:
        assert "cannot write standard output" in cmskit.refuses(2, words, stdout=full)


def test_closed_standard_output_is_not_taken_by_a_file(cmskit, signed, old):
    cmskit.refuses(2, "verify", "--no-trust", "-o", "out", stdin=signed, preexec_fn=lambda: os.close(1))


def start_decrypting(cmskit, large, env, **options):
    """Returns once much of the content has been written."""
    message = cmskit("encrypt", "large", KEK).stdout
    process = subprocess.Popen(cmskit.argv("decrypt", KEK, "-o", "out"), stdin=subprocess.PIPE,
                               env={**os.environ, **env}, **options)
    process.stdin.write(message[:-100])
    process.stdin.flush()
    return process, message[-100:]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_signal_leaves_nothing(cmskit, large, old, env, number):
    process, _ = start_decrypting(cmskit, large, env,
                                  preexec_fn=lambda: signal.signal(number, signal.SIG_DFL))
    with process:
        drafts = list(Path().glob(".cmskit-*"))
        assert all(mode(draft) == 0o600 for draft in drafts) and (drafts or not env)
        process.send_signal(number)
        assert process.wait(60) == -number
    assert sorted(os.listdir()) == ["large", "out"]


def test_ignored_hangup_stays_ignored(cmskit, large):
    process, rest = start_decrypting(cmskit, large, {},
                                     preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN))
    process.send_signal(signal.SIGHUP)
    process.communicate(rest)
    assert process.returncode == 0 and Path("out").read_bytes() == large


def test_output_over_the_input(cmskit, large, env):
    cmskit("encrypt", "large", KEK, "-o", "large", env=env)
    assert large[:100] not in Path("large").read_bytes()
    cmskit("decrypt", "large", KEK, "-o", "large", env=env)
    assert Path("large").read_bytes() == large and os.listdir() == ["large"]


def test_modes(cmskit, content, env):
    cmskit("data", "content", "-o", "new", umask=0o027, env=env)
    assert mode("new") == 0o640
    os.chmod("new", 0o604)
    cmskit("encrypt", "content", KEK, "-o", "new", env=env)
    assert mode("new") == 0o604
    for command in ("decrypt", "open"):
        os.chmod("content", 0o666)
        cmskit(command, "new", KEK, "-o", "content", umask=0, env=env)
        assert mode("content") == 0o600


def test_symbolic_links_stay_links(cmskit, content):
    os.mkdir("folder")
    os.symlink("target", "folder/second")
    os.symlink("folder/second", "link")
    for words in (["data", "content"], ["digest", "content"]):
        cmskit(words, "-o", "link")
        assert Path("folder/target").read_bytes() == cmskit(words).stdout
    assert os.path.islink("link") and os.path.islink("folder/second")
    os.symlink("loop", "loop")
    assert "symbolic links" in cmskit.refuses(2, "data", "-o", "loop")


def test_longest_file_name(cmskit, env):
    cmskit("data", "-o", "n" * 255, env=env)
    assert os.listdir() == ["n" * 255]


def test_named_pipe_is_written_and_only_when_checked(cmskit, signed, content):
    os.mkfifo("pipe")
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    cmskit.refuses(1, "verify", "--no-trust", "-o", "pipe", stdin=signed.replace(b"dawn", b"dusk"))
    cmskit("verify", "signed", "--no-trust", "-o", "pipe")
    assert os.read(reader, 1000) == content and Path("pipe").is_fifo()
    os.close(reader)


@pytest.mark.parametrize("name", ["-", "/dev/stdout"])
def test_report_gives_way_to_content_on_standard_output(cmskit, signed, content, name):
    Path("log").write_bytes(b"before\n")
    with open("log", "ab") as log:
        assert "signer 0" in cmskit("verify", "signed", "--no-trust", "-o", name, stdout=log).stderr
    assert Path("log").read_bytes() == b"before\n" + content


def test_early_failure_puts_nothing_on_standard_output(cmskit, keys, signed):
    assert cmskit("sign", "--nest", keys.rsa.signer, "--pem", stdin=signed[:-1], status=3).stdout == b""


def test_keygen_replaces_a_key_with_a_private_one(cmskit, env):
    Path("k.key").touch(0o666)
    cmskit("keygen", "--type", "p256", "-o", "k", umask=0o022, env=env)
    assert (mode("k.key"), mode("k.crt"), len(os.listdir())) == (0o600, 0o644, 2)


def test_keygen_writes_both_files_or_neither(cmskit, no_tmpfile):
    keygen = ["keygen", "--type", "ed25519", "-o", "k"]
    failing = {**no_tmpfile, "FAIL_RENAME": "1"}
    assert "k.crt" in cmskit.refuses(2, keygen, env=failing)
    Path("k.key").write_bytes(b"old")
    assert "k.crt" in cmskit.refuses(2, keygen, env=failing)
    assert "k.crt" in cmskit.refuses(2, keygen, preexec_fn=size_limit(200))
    os.mkdir("k.crt")
    assert "k.crt" in cmskit.refuses(2, keygen)
    assert Path("k.key").read_bytes() == b"old"


@pytest.mark.parametrize("size", [600_000, 800_000])
def test_file_that_changes_its_size_is_refused(cmskit, large, size):
    with subprocess.Popen(cmskit.argv("data", "large"), stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        process.stdout.read(1)
        os.truncate("large", size)
        process.stdout.read()
        assert b"changed its size" in process.stderr.read()
    assert process.returncode == 2


def test_file_that_tells_no_size(cmskit):
    message = cmskit("data", "/proc/version").stdout
    assert message[1] != 0x80 and cmskit("extract",
                                         stdin=message).stdout == Path("/proc/version").read_bytes()


def test_non_blocking_pipes_are_waited_for(cmskit, large):
    def without_blocking():
        os.set_blocking(0, False)
        os.set_blocking(1, False)

    assert cmskit("extract", stdin=cmskit("data", "large").stdout,
                  preexec_fn=without_blocking).stdout == large
