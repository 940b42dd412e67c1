"""The peers as readers of a message, each behind one adapter process that serves every test."""
import atexit
import functools
import json
import subprocess
import sys
from pathlib import Path

import pytest

ADAPTERS = Path(__file__).resolve().parents[2] / "adapters"
sys.path.append(str(ADAPTERS))

import ber  # noqa: E402, F401 (the tests take it from here)

# Line ends of every kind, every octet value, and no whole number of blocks.
CONTENT = b"one\ntwo\r\nthree\r" + bytes(range(256)) + b"end"
KEK_ID = "c0ffee"
PASSWORD = "pa\u00dfword \u2713"


@functools.cache
def start(name):
    process = subprocess.Popen([sys.executable, "-B", ADAPTERS / f"{name}.py", "--greet"], encoding="utf-8",
                               stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    if not process.stdout.readline():
        complaint = process.communicate()[1]
        assert "is missing" in complaint, complaint
        return complaint
    atexit.register(process.communicate)
    return process


def ask(name, op, message, **fields):
    """The adapter's answer, with what it wrote as "content". A field `content` is detached content."""
    process = start(name)
    if isinstance(process, str):
        pytest.skip(process)
    Path("asked").write_bytes(message)
    out = Path("answered")
    out.unlink(missing_ok=True)
    case = dict(fields, id="case", op=op, message=Path("asked"), out=out, detached="content" in fields)
    print(json.dumps(case, default=lambda path: str(path.absolute())), file=process.stdin, flush=True)
    answer = json.loads(process.stdout.readline() or pytest.fail(process.stderr.read()))
    return dict(answer, content=out.read_bytes() if out.exists() else None)


def read_by(name, op, message, **fields):
    """The content that this peer finds in a message, which it must accept."""
    answer = ask(name, op, message, **fields)
    assert answer["result"] == "accept", f"{name}: {answer['detail']}"
    return answer["content"]


def content_file(content=CONTENT):
    Path("content").write_bytes(content)
    return Path("content")


def holder(identity):
    """The fields of a case that give this recipient's key."""
    return {"key": identity.key, "cert": identity.crt}
