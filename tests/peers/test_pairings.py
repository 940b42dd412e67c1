"""Every pairing of content type, recipient, wrap and cipher, as the tables of docs/interop.md have it."""
import hashlib
from pathlib import Path

import pytest
from primitives import Primitives
from readers import CONTENT, KEK_ID, PASSWORD, ask, content_file, holder, read_by

CIPHERS = "des des3 rc2-40 rc2-64 rc2-128 aes128 aes192 aes256 aes128-gcm aes192-gcm aes256-gcm".split()
MACS = "hmac-sha1 hmac-sha224 hmac-sha256 hmac-sha384 hmac-sha512".split()
WRAPS = ["des3", "rc2", "aes128", "aes192", "aes256"]
KEK_SIZES = {"des3": 24, "rc2": 16, "aes128": 16, "aes192": 24, "aes256": 32, "hmac-des3": 24, "hmac-aes": 32}
PEERS = {"O": "openssl", "B": "bouncycastle"}
COMMANDS = {"encrypt": ("decrypt", "--cipher", CIPHERS, WRAPS),
            "mac": ("verify", "--mac", MACS, [*WRAPS, "hmac-des3", "hmac-aes"])}


def rows():
    for command, (*_, wraps) in COMMANDS.items():
        yield from ((command, kind, "") for kind in ("ktri", "ktri-oaep"))
        yield from ((command, kind, wrap) for kind in ("esdh", "ssdh", "ecdh", "static-ecdh", "kekri")
                    for wrap in wraps)
        yield from ((command, "pwri", wrap) for wrap in ["des", *WRAPS])


def documented():
    """The cells of the pairing tables, by command, recipient and wrap."""
    tables, command = {}, None
    for line in (Path(__file__).resolve().parents[2] / "docs/interop.md").read_text("utf-8").splitlines():
        cells = [cell.strip() for cell in line.split("|")[1:-1]]
        if cells[:2] == ["recipient", "wrap"]:
            command = next(name for name, (_, _, columns, _) in COMMANDS.items() if columns == cells[2:])
        elif not cells:
            command = None
        elif command and cells[0] != "---":
            tables[command, cells[0], cells[1]] = cells[2:]
    return tables


def recipient(keys, kind, wrap):
    """cmskit's options for a recipient, and the fields that let a peer be it."""
    if kind == "pwri":
        return ["--password", f"pass:{PASSWORD}", "--iterations", 1000], {"password": PASSWORD}
    if kind == "kekri":
        kek = hashlib.sha256(b"kek").digest()[:KEK_SIZES[wrap]].hex()
        return ["--kek", f"hex:{kek}", "--kek-id", KEK_ID], {"kek": kek, "kek_id": KEK_ID}
    to, sender = {"esdh": (keys.dh, None), "ssdh": (keys.dh, keys.dh2), "ecdh": (keys.p256, None),
                  "static-ecdh": (keys.p256, keys.p256b)}.get(kind, (keys.rsa, None))
    if sender:
        return (["--to", to.crt, "--originator", sender.crt, "--originator-key", sender.key],
                dict(holder(to), originator_cert=sender.crt))
    return ["--to", to.crt, *(["--oaep"] if kind == "ktri-oaep" else [])], holder(to)


def measure(cmskit, openssl, keys, command, kind, wrap):
    """One row of a table."""
    op, flag, algorithms, _ = COMMANDS[command]
    options, fields = recipient(keys, kind, wrap)
    for algorithm in algorithms:
        made = cmskit(command, content_file(), options, ["--wrap", wrap] if wrap else [], flag, algorithm,
                      status=None)
        if made.returncode != 0:
            assert made.returncode == 2, made.stderr
            yield "-"
            continue
        answers = {letter: ask(name, op, made.stdout, **fields) for letter, name in PEERS.items()}
        print(algorithm, {letter: answer["detail"] for letter, answer in answers.items()})
        assert {answer["result"] for answer in answers.values()} <= {"accept", "unsupported"}
        cell = "".join(letter for letter, answer in answers.items()
                       if answer["result"] == "accept" and answer["content"] == CONTENT)
        if not cell:
            readdressed = Primitives(openssl, fields).readdress(made.stdout, keys.rsa.crt)
            assert read_by("bouncycastle", op, readdressed, key=keys.rsa.key) == CONTENT
        yield cell or "p"


def test_the_tables_have_every_row():
    assert list(documented()) == list(rows())


@pytest.mark.parametrize("row", rows(), ids=lambda row: "-".join(filter(None, row)))
def test_a_row_is_read_as_documented(cmskit, openssl, keys, row):
    measured = list(measure(cmskit, openssl, keys, *row))
    print("measured:", row[0], "|", " | ".join([*row[1:], *measured]), "|")
    for cell, found in zip(documented()[row], measured, strict=True):
        # A later version of a peer may read more.
        assert set(cell) <= set(found) or (cell == "p" and found != "-")
