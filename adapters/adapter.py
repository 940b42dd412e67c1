"""What the Python adapters share: the line protocol of `cmskit conform`, and running a peer's command.

An adapter is a function that reads case["message"] and writes the content to case["out"]. It returns to
accept, and raises Rejected or Unsupported otherwise. It runs in a scratch folder of its own.
"""
from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Callable, NoReturn

import ber

Case = dict[str, str]

# An adapter never sees what a case is meant to show.
ANSWER_KEY = {"id", "expected", "description", "rule", "source", "section", "twin"}
MAX_LAYERS = 64


class Rejected(Exception):
    """The peer refuses the message."""


class Unsupported(Exception):
    """The peer lacks something that the message needs."""


class Crashed(Exception):
    """The peer gave no verdict."""


def missing(what: str, package: str) -> NoReturn:
    print(f"{what} is missing: install the Debian package {package}", file=sys.stderr)
    sys.exit(2)


def require(package: str, *programs: str) -> None:
    for program in programs:
        if shutil.which(program) is None:
            missing(program, package)


def run(*command: str, stdin: bytes = b"") -> tuple[int, str]:
    """The exit status of a command, and all that it printed."""
    done = subprocess.run(command, input=stdin, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    said = done.stdout.decode(errors="replace").strip()
    if done.returncode < 0:
        raise Crashed(f"{command[0]} was killed by signal {-done.returncode}: {said}")
    return done.returncode, said


def refuse(said: str, lacks: str, gap: str = "") -> NoReturn:
    """Passes on the words of a peer that refused.

    The message is unsupported if they match the pattern `lacks`, or if `gap` names something in it that the
    peer is known to lack and reports as an ordinary failure.
    """
    if gap:
        raise Unsupported(f"it has no {gap}: {said}")
    raise Unsupported(said) if re.search(lacks, said, re.IGNORECASE) else Rejected(said)


def options(case: Case, **flags: str) -> list[str]:
    """The flag and the value for each of these fields that the case has."""
    return [word for name, flag in flags.items() if name in case for word in (flag, case[name])]


def certificates(case: Case) -> list[bytes]:
    """The certificates that a case gives beside the message."""
    return [cert for name in ("certs", "originator_cert") if name in case for cert in ber.load(case[name])]


def restore_header(message: ber.Message, out: Path) -> None:
    """A case asks for PKCS #7 content as a whole element, but a peer may as well give just what is signed."""
    element = message.content_info[1][0]
    if message.has_pkcs7_content() and out.exists() and out.read_bytes() == element.value:
        out.write_bytes(element.encoding)


def by_layer(read_layer: Callable[[Case, ber.Message], None], nests: bool = False) -> Callable[[Case], None]:
    """Makes an adapter of a function that reads a binary message.

    For `open` it is called on each layer in turn, unless the peer `nests`: goes through the layers itself.
    """

    def read(case: Case) -> None:
        data = Path(case["message"]).read_bytes()
        if re.match(rb"-----BEGIN |[A-Za-z-]+: ", data):
            raise Unsupported("this adapter takes binary messages only")
        for _ in range(MAX_LAYERS):
            message, out = ber.Message(data), Path(case["out"])
            read_layer(case, message)
            restore_header(message, out)
            descends = case["op"] == "open" and not nests and out.exists()
            inner = message.inner(out.read_bytes()) if descends else None
            if inner is None:
                return
            out.unlink()
            data = inner
            Path("layer").write_bytes(inner)
            case = {name: value for name, value in case.items() if name != "content"}
            case["message"] = os.path.abspath("layer")
        raise Unsupported(f"this adapter opens at most {MAX_LAYERS} layers")

    return read


def answer(read: Callable[[Case], None], line: bytes) -> dict[str, str]:
    given = json.loads(line)
    case = {name: value for name, value in given.items() if isinstance(value, str) and name not in ANSWER_KEY}
    if not given.get("detached"):
        case.pop("content", None)
    try:
        read(case)
        result, detail = "accept", ""
    except Rejected as why:
        result, detail = "reject", str(why)
    except Unsupported as why:
        result, detail = "unsupported", str(why)
    except Crashed as why:
        result, detail = "error", str(why)
    return {"id": given["id"], "result": result, "detail": " ".join(detail.split())}


def serve(read: Callable[[Case], None], peer: str | AbstractContextManager[str]) -> None:
    """Answers cases until the input ends.

    `peer` is the peer's name and version, or a context that starts the peer, gives those, and stops it.
    """
    os.environ["LC_ALL"] = "C.UTF-8"
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        with nullcontext(peer) if isinstance(peer, str) else peer as version:
            if "--greet" in sys.argv:
                print(json.dumps({"version": version}), flush=True)
            for line in sys.stdin.buffer:
                print(json.dumps(answer(read, line)), flush=True)
