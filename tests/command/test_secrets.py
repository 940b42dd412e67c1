import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

PASSWORD = "pässword €\U0001d11e "
KEY = bytes(range(0xF1, 0x100)) + b"\n"


@pytest.fixture
def locked(openssl, content):
    openssl("cms", "-encrypt", "-binary", "-in", "content", "-aes128", "-pwri_password", PASSWORD, "-out",
            "locked",
            "-outform", "DER")
    return content


@pytest.fixture
def encrypted(openssl, content):
    openssl("cms", "-EncryptedData_encrypt", "-binary", "-in", "content", "-aes128", "-secretkey", KEY.hex(),
            "-out", "encrypted", "-outform", "DER")
    return content


@pytest.mark.parametrize("secret", [f"pass:{PASSWORD}", f"hex:{PASSWORD.encode().hex()}", "env:SECRET"])
def test_password_in_the_command_line_or_environment(cmskit, locked, secret):
    assert cmskit("decrypt", "locked", "--password", secret, env={"SECRET": PASSWORD}).stdout == locked


@pytest.mark.parametrize("end, status", [("", 0), ("\n", 0), ("\r\n", 0), ("\n\n", 1), ("\r", 1)])
def test_password_loses_one_line_end(cmskit, locked, end, status):
    Path("secret").write_bytes((PASSWORD + end).encode())
    cmskit("decrypt", "locked", "--password", "file:secret", status=status)
    cmskit("decrypt", "locked", "--password", "fd:0", stdin=(PASSWORD + end).encode(), status=status)
    with open("secret", "rb") as file:
        cmskit("decrypt", "locked", "--password", f"fd:{file.fileno()}", pass_fds=[file.fileno()],
               status=status)


@pytest.mark.parametrize("saved, said", [
    ("Grüße\n\n".encode(), "ends with white space"),
    ("Grüße \n".encode(), "ends with white space"),
    ("Grüße\n".encode("cp1252"), "is not UTF-8"),
    (b"", "is empty"),
    ("Größe €\n".encode(), None),
])
def test_what_an_editor_did_to_a_password_is_named(cmskit, openssl, keys, saved, said):
    Path("secret").write_bytes(saved)
    message = openssl("cms", "-encrypt", "-aes128", "-pwri_password", "Grüße").stdout
    openssl("pkey", "-in", keys.p256.key, "-aes128", "-passout", "pass:Grüße", "-out", "key")
    for line in (cmskit.refuses(1, "decrypt", "--password", "file:secret", stdin=message),
                 cmskit.refuses(1, "decrypt", "--key", "key", "--key-password", "file:secret")):
        assert said in line if said else "password given" not in line


@pytest.mark.parametrize("text", [KEY.hex(), KEY.hex().upper(), KEY.hex(":"), KEY.hex(" ", 2) + "\r\n"])
def test_key_as_hex(cmskit, encrypted, text):
    Path("secret").write_text(text)
    for secret in (f"hex:{text}", "file:secret", "env:SECRET"):
        assert cmskit("decrypt", "encrypted", "--secret-key", secret,
                      env={"SECRET": text}).stdout == encrypted


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_file_with_a_byte_order_mark(cmskit, locked, encrypted, encoding):
    Path("password").write_bytes(f"\ufeff{PASSWORD}\r\n".encode(encoding))
    Path("key").write_bytes(f"\ufeff{KEY.hex()}\r\n".encode(encoding))
    assert cmskit("decrypt", "locked", "--password", "file:password").stdout == locked
    assert cmskit("decrypt", "encrypted", "--secret-key", "file:key").stdout == encrypted


def test_raw_key_may_start_like_a_byte_order_mark(cmskit, content):
    key = b"\xff\xfe" + KEY[2:]
    Path("key").write_bytes(key)
    message = cmskit("encrypt", "content", "--kek", "file:key").stdout
    assert cmskit("decrypt", "--kek", f"hex:{key.hex()}", stdin=message).stdout == content


def test_raw_key_keeps_a_final_line_feed(cmskit, encrypted):
    Path("secret").write_bytes(KEY)
    assert cmskit("decrypt", "encrypted", "--secret-key", "file:secret").stdout == encrypted


def test_text_is_never_taken_for_hex(cmskit, content):
    message = cmskit("encrypt", "content", "--kek", "pass:0123456789abcdef").stdout
    assert cmskit("decrypt", "--kek", "hex:" + b"0123456789abcdef".hex(), stdin=message).stdout == content


@pytest.mark.parametrize("words, said", [
    (["--password", "hunter2"], "takes pass:TEXT"),
    (["--pasword=pass:hunter2"], "did you mean --password?"),
    (["--kek", "hex:hunter2"], "pairs of hex digits"),
    (["--kek", "hex:0:0"], "pairs of hex digits"),
    (["--password", "pass:"], "is empty"),
    (["--password", "env:NOT_SET_AT_ALL"], "NOT_SET_AT_ALL is not set"),
    (["--password", "file:missing"], "cannot read missing"),
    (["--password", "file:/dev/zero"], "too large"),
    (["--password", "fd:x"], "takes the number"),
    (["--password", "fd:77"], "cannot read descriptor 77"),
    (["--password", "fd:0"], "wanted twice"),
    (["--password", "ask"], "needs a terminal"),
])
def test_bad_secret_is_explained_and_not_repeated(cmskit, words, said):
    line = cmskit.refuses(2, "encrypt", words, start_new_session=True)
    assert said in line and "hunter2" not in line


def test_descriptor_is_never_a_file_that_cmskit_opened(cmskit, content):
    assert "descriptor 3" in cmskit.refuses(2, "encrypt", "content", "--password", "fd:3")


def test_secret_leaves_the_process_list(cmskit):
    with subprocess.Popen(cmskit.argv("encrypt", "--password", "pass:hunter2", "--iterations", 1, "-o",
                                      "out"),
                          stdin=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        for _ in range(3000):
            words = Path(f"/proc/{process.pid}/cmdline").read_bytes()
            if b"pass:\0" in words:
                break
            time.sleep(0.01)
    assert b"pass:\0" in words and b"hunter2" not in words


def test_ask_hides_what_is_typed(terminal, locked):
    session = terminal("decrypt", "locked", "--password", "ask", "-o", "out")
    session.answer(b"password: ", PASSWORD.encode() + b"\n")
    assert PASSWORD.encode() not in session.finish()
    assert session.echoes() and Path("out").read_bytes() == locked


@pytest.mark.parametrize("second, status", [(b"one\n", 0), (b"two\n", 2)])
def test_ask_confirms_a_new_password(cmskit, terminal, content, second, status):
    session = terminal("encrypt", "content", "--password", "ask", "--iterations", 1000, "-o", "out")
    session.answer(b"password: ", b"one\n")
    session.answer(b"again: ", second)
    screen = session.finish(status)
    if status == 0:
        assert cmskit("decrypt", "out", "--password", "pass:one").stdout == content
    else:
        assert b"differ" in screen and not os.path.exists("out")


@pytest.mark.parametrize("key, status", [(b"\x03", -signal.SIGINT), (b"\x04", 2)])
def test_giving_up_at_the_prompt_restores_the_echo(terminal, locked, key, status):
    session = terminal("decrypt", "locked", "--password", "ask")
    session.expect(b"password: ")
    assert not session.echoes()
    session.answer(b"", key)
    session.finish(status)
    assert session.echoes()


def test_key_password_is_not_asked_for_a_plain_key(cmskit, keys):
    assert cmskit("sign", keys.p256.signer, "--key-password", "ask", start_new_session=True).stdout
