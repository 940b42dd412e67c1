#!/usr/bin/env python3
"""The adapter for NSS, through cmsutil."""
import ctypes
import hashlib
import shutil
from pathlib import Path

import ber
from adapter import Case, Unsupported, by_layer, certificates, options, refuse, require, run, serve

TYPES = {"signed-data", "enveloped-data", "digested-data"}
LACKS = r"unsupported|not supported|INVALID_ALGORITHM|ALGORITHM_DISABLED|AlgorithmUnknown|NotTrusted"


def prepare(*command: str) -> None:
    status, said = run(*command)
    if status != 0:
        raise Unsupported(f"the key cannot be given to NSS: {said}")


def database(case: Case, message: ber.Message) -> str:
    """A database with just this case's key and certificates. Making one is slow, so they are kept."""
    # cmsutil always validates a signer's certificate, so every one at hand is made a trusted peer.
    peers = certificates(case) + message.certificates() if message.type == "signed-data" else []
    identity = options(case, key="-inkey", cert="-in")
    name = hashlib.sha256(repr((sorted(peers), identity)).encode()).hexdigest()
    if not Path(name).exists():
        shutil.rmtree("new", ignore_errors=True)
        Path("new").mkdir()
        prepare("certutil", "-N", "-d", "new", "--empty-password")
        for number, cert in enumerate(peers):
            run("certutil", "-A", "-d", "new", "-n", f"peer {number}", "-t", "P,P,P", stdin=cert)
        if "key" in case and "cert" in case:
            prepare("openssl", "pkcs12", "-export", *identity, "-passout", "pass:test", "-out", "key.p12")
            prepare("pk12util", "-i", "key.p12", "-d", "new", "-W", "test")
        Path("new").rename(name)
    return name


def read_layer(case: Case, message: ber.Message) -> None:
    if case["op"] == "inspect":
        raise Unsupported("cmsutil cannot parse a message without opening it")
    if message.type in ber.CONTENT_TYPES.values() and message.type not in TYPES:
        raise Unsupported(f"cmsutil cannot read {message.type}")
    if any(recipient.tag != ber.KTRI for recipient in message.recipients):
        raise Unsupported("NSS has no recipient but ktri")
    inner = ber.CONTENT_TYPES.get(message.content_info[0].oid(), message.content_info[0].oid())
    if inner not in ("", "data") and "content" not in case and not (case["op"] == "open" and inner in TYPES):
        raise Unsupported(f"cmsutil does not write content of type {inner}")
    status, said = run("cmsutil", "-D", "-d", database(case, message), "-i", case["message"],
                       "-o", case["out"], *options(case, content="-c"))
    if status != 0:
        refuse(said, LACKS, "Ed25519" if any(ber.ED25519 in each.oids() for each in message.signers) else "")


def version() -> str:
    get_version = ctypes.CDLL("libnss3.so").NSS_GetVersion
    get_version.restype = ctypes.c_char_p
    return f"NSS {get_version().decode()}"


require("libnss3-tools", "cmsutil", "certutil", "pk12util")
require("openssl", "openssl")
serve(by_layer(read_layer, nests=True), version())
