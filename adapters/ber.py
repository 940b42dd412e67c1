"""Just enough BER to choose a peer's command and to pass one layer of a message on to the next.

Nothing here judges a message: what cannot be followed is empty, and goes to the peer as it is.
"""
from __future__ import annotations

import base64
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator

INTEGER, OCTET_STRING, OID, SEQUENCE, SET = 0x02, 0x04, 0x06, 0x30, 0x31
CONSTRUCTED, CONTEXT = 0x20, 0xA0
KTRI, KARI, KEKRI, PWRI = SEQUENCE, CONTEXT + 1, CONTEXT + 2, CONTEXT + 3
DSA, ED25519 = "1.2.840.10040.4.1", "1.3.101.112"

CONTENT_TYPES = {
    "1.2.840.113549.1.7.1": "data",
    "1.2.840.113549.1.7.2": "signed-data",
    "1.2.840.113549.1.7.3": "enveloped-data",
    "1.2.840.113549.1.7.5": "digested-data",
    "1.2.840.113549.1.7.6": "encrypted-data",
    "1.2.840.113549.1.9.16.1.2": "authenticated-data",
    "1.2.840.113549.1.9.16.1.9": "compressed-data",
    "1.2.840.113549.1.9.16.1.23": "auth-enveloped-data",
}


@dataclass
class Element:
    tag: int = 0
    encoding: bytes = b""
    value: bytes = b""
    children: list[Element] = field(default_factory=list)

    def __getitem__(self, index: int) -> Element:
        return self.children[index] if -len(self.children) <= index < len(self.children) else Element()

    def tagged(self, tag: int) -> Element:
        """The first child with this tag."""
        return next((child for child in self.children if child.tag == tag), Element())

    def walk(self) -> Iterator[Element]:
        yield self
        for child in self.children:
            yield from child.walk()

    def octets(self) -> bytes:
        """The value of a string, in segments or not."""
        return b"".join(part.value for part in self.walk() if not part.tag & CONSTRUCTED)

    def integer(self) -> int:
        return int.from_bytes(self.value, "big")

    def oid(self) -> str:
        if self.tag != OID:
            return ""
        arcs = [0]
        for octet in self.value:
            arcs[-1] = arcs[-1] << 7 | octet & 0x7F
            if octet < 0x80:
                arcs.append(0)
        root = min(arcs[0] // 40, 2)
        return ".".join(map(str, [root, arcs[0] - 40 * root, *arcs[1:-1]]))

    def oids(self) -> set[str]:
        return {element.oid() for element in self.walk() if element.tag == OID}


def _element(data: bytes, start: int) -> tuple[Element, int]:
    tag, at = data[start], start + 1
    if tag & 0x1F == 0x1F:
        while data[at] & 0x80:
            at += 1
        at += 1
    size, at = data[at], at + 1
    indefinite = size == 0x80
    if size > 0x80:
        size, at = int.from_bytes(data[at:at + size - 0x80], "big"), at + size - 0x80
    first, children = at, []
    while tag & CONSTRUCTED and (data[at:at + 2] != b"\0\0" if indefinite else at < first + size):
        child, at = _element(data, at)
        children.append(child)
    last = at if indefinite else first + size
    end = last + 2 if indefinite else last
    return Element(tag, data[start:end], data[first:last], children), end


def parse(data: bytes) -> Element:
    try:
        return _element(data, 0)[0]
    except (IndexError, RecursionError):
        return Element()


def encode(tag: int, value: bytes) -> bytes:
    if len(value) < 0x80:
        return bytes([tag, len(value)]) + value
    size = len(value).to_bytes((len(value).bit_length() + 7) // 8, "big")
    return bytes([tag, 0x80 + len(size)]) + size + value


def load(path: str | Path, label: str = "CERTIFICATE") -> list[bytes]:
    """The blocks with this label in a PEM file, or the whole of a DER file."""
    data = Path(path).read_bytes()
    if b"-----BEGIN " not in data:
        return [data]
    return list(map(base64.b64decode, re.findall(b"-----BEGIN %s-----([^-]*)" % label.encode(), data)))


class Message:
    """The outermost layer of a ContentInfo."""

    def __init__(self, data: bytes) -> None:
        info = parse(data)
        self.type = CONTENT_TYPES.get(info[0].oid(), info[0].oid())
        self.body = info[1][0]
        # EncapsulatedContentInfo or EncryptedContentInfo: only an AlgorithmIdentifier looks the same.
        alike = [part for part in self.body.children if part.tag == SEQUENCE and part[0].tag == OID]
        self.content_info = alike[-1] if alike else Element()
        self.recipients = self.body.tagged(SET).children if self.type != "signed-data" else []
        self.signers = self.body[-1].children if self.type == "signed-data" else []

    def certificates(self) -> list[bytes]:
        return [cert.encoding for cert in self.body.tagged(CONTEXT).children if cert.tag == SEQUENCE]

    def has_pkcs7_content(self) -> bool:
        """RFC 5652 5.2.1: the signed content is not an OCTET STRING."""
        tag = self.content_info[1][0].tag & ~CONSTRUCTED
        return self.type == "signed-data" and tag not in (0, OCTET_STRING)

    def inherits_dsa_parameters(self) -> bool:
        """RFC 3370 3.1: a certificate in the message has a DSA key without parameters."""
        return any(len(part.children) == 1 and part[0].oid() == DSA
                   for part in self.body.tagged(CONTEXT).walk())

    def inner(self, content: bytes) -> bytes | None:
        """The next layer as a ContentInfo, if this layer's content is one."""
        content_type = self.content_info[0]
        if CONTENT_TYPES.get(content_type.oid(), "data") == "data":
            return None
        return encode(SEQUENCE, content_type.encoding + encode(CONTEXT, content))
