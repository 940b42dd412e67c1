"""Messages past each default limit, for the tests of refusal and the benchmark that times it."""
from dataclasses import dataclass
from typing import Callable

from shapes import (DATA, MIB, NULL, SHA256, UNKNOWN, attribute, certificate, compressed_layers, content_info,
                    countersignature_chain, countersigners, digested_layers, dsa_signers, key_agreements,
                    key_transports, members, mime_parts, nested, passwords, pem, recipients, rsa_signers, seq,
                    signed, signer, signers, signers_among_namesakes, tiny_name, with_value)


@dataclass(frozen=True)
class Excess:
    """A message that is past a default limit."""
    limit: str
    name: str
    make: Callable[[], bytes]


# 64 MiB less room for the rest of a message.
FULL = 64 * MIB - 4096


def streamed(message: bytes, filling: bytes) -> bytes:
    """Opens every element around the word HERE to an indefinite length, and ends with the filling there."""
    if message == b"\x0c\4HERE":
        return filling
    front = members(message)
    while b"HERE" not in front[-1]:
        front.pop()
    return bytes([message[0], 0x80]) + b"".join(front[:-1]) + streamed(front[-1], filling)


HERE = b"\x0c\4HERE"
EXCESSES = [
    Excess("depth", "an attribute value", lambda: with_value(nested(MIB))),
    Excess("depth", "algorithm parameters", lambda: signed(digests=seq(UNKNOWN, nested(MIB)))),
    Excess("depth", "a certificate", lambda: signed(certs=nested(MIB))),
    Excess("depth", "segments of content", lambda: content_info(DATA, b"\x24\x80" * MIB + bytes(2 * MIB))),
    Excess("depth", "countersignatures", lambda: countersignature_chain(10000)),
    Excess("layers", "digested-data", lambda: digested_layers(33)),
    Excess("layers", "compressed-data", lambda: compressed_layers(33)),
    Excess("layers", "MIME parts", lambda: mime_parts(1000)),
    Excess("metadata", "one long signature", lambda: signed(signer(value=bytes(64 * MIB)))),
    Excess("metadata", "a signer that only announces a terabyte",
           lambda: streamed(signed(HERE), b"\x30\x86\1" + bytes(5))),
    Excess("metadata", "long signatures", lambda: signed(signer(value=bytes(13 * MIB)) * 5)),
    Excess("metadata", "a full signature, then more",
           lambda: streamed(signed(signer(value=bytes(FULL)) + HERE), signer(value=bytes(8192)))),
    Excess("members", "tiny elements in an attribute value",
           lambda: streamed(with_value(seq(HERE)), NULL * 32 * MIB)),
    Excess("members", "tiny elements in algorithm parameters",
           lambda: streamed(signed(digests=seq(UNKNOWN, seq(HERE))), NULL * 32 * MIB)),
    Excess("members", "tiny elements in a certificate",
           lambda: streamed(signed(certs=seq(HERE)), NULL * 32 * MIB)),
    Excess("metadata", "a mail header", lambda: b"Subject: a\n" + (b" a" * 400 + b"\n") * 90000),
    Excess("members", "signers", lambda: signers(20001)),
    Excess("members", "countersigners", lambda: countersigners(20000)),
    Excess("members", "recipients", lambda: recipients(20001)),
    Excess("members", "certificates", lambda: signed(certs=certificate() * 20001)),
    Excess("members", "CRLs", lambda: signed(crls=pem("forms/crl.pem") * 20001)),
    Excess("members", "attributes", lambda: signed(signer(unsigned=attribute(b"") * 20001))),
    Excess("members", "digest algorithms", lambda: signed(digests=SHA256 * 20001)),
    Excess("members", "64 MiB of attribute values", lambda: with_value(NULL * (FULL // 2))),
    Excess("members", "64 MiB of empty certificates", lambda: signed(certs=seq() * (FULL // 2))),
    Excess("members", "64 MiB of tiny parts in a name", lambda: signed(signer(name=tiny_name(FULL)))),
    Excess("members", "64 MiB of tiny parts in many names",
           lambda: signed(signer(name=tiny_name(60000)) * 1000)),
    Excess("members", "64 MiB of tiny parts in a certificate's name",
           lambda: signed(certs=certificate(subject=tiny_name(FULL)))),
    Excess("members", "64 MiB of tiny parts in many certificates' names",
           lambda: signed(certs=certificate(subject=tiny_name(60000)) * 1000)),
    Excess("members", "signers with 16,384-bit DSA keys", lambda: dsa_signers(20000, 16384)),
    Excess("members", "signers that inherit such a key", lambda: dsa_signers(20000, 16384, True)),
    Excess("members", "signers with 16,384-bit RSA keys", lambda: rsa_signers(20000, 16384)),
    Excess("members", "signers times certificates", lambda: signers_among_namesakes(20000)),
    Excess("members", "countersigners of a long signature", lambda: countersigners(19999, bytes(16 * MIB))),
    Excess("members", "recipients to try an RSA key on", lambda: key_transports(10000)),
    Excess("members", "recipients to try an EC key on", lambda: key_agreements(10000)),
    Excess("iterations", "one password", lambda: passwords(1, 10_000_001)),
    Excess("iterations", "many passwords", lambda: passwords(10000, 9_999_999)),
    Excess("key-bits", "an RSA key", lambda: rsa_signers(1, 16385)),
    Excess("key-bits", "an RSA key of a megabyte", lambda: rsa_signers(1, 8 * MIB)),
    Excess("key-bits", "a DSA key", lambda: dsa_signers(1, 16385)),
    Excess("key-bits", "an inherited DSA key", lambda: dsa_signers(1, 16385, True)),
    Excess("expansion", "compression in compression", lambda: compressed_layers(3, bytes(16 * MIB))),
]
