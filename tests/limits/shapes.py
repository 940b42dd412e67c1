"""Messages that are large in one way each, built from the ASN.1 and not by cmskit."""
import base64
import hashlib
import zlib
from functools import cache
from pathlib import Path
from typing import Callable

KEYS = Path(__file__).resolve().parents[2] / "vectors/keys"
MIB = 1 << 20
CONTENT = b"content"
NULL = b"\5\0"


def tlv(tag: int, *parts: bytes) -> bytes:
    size = sum(map(len, parts))
    count = (size.bit_length() + 7) // 8
    length = [size] if size < 0x80 else [0x80 | count, *size.to_bytes(count, "big")]
    return b"".join((bytes([tag, *length]), *parts))


def seq(*parts: bytes) -> bytes:
    return tlv(0x30, *parts)


def integer(value: int) -> bytes:
    return tlv(2, value.to_bytes(value.bit_length() // 8 + 1, "big"))


@cache
def oid(dotted: str) -> bytes:
    first, second, *rest = map(int, dotted.split("."))
    return tlv(6, bytes(arc >> shift & 0x7f | (0x80 if shift else 0) for arc in (40 * first + second, *rest)
                        for shift in (21, 14, 7, 0) if arc >> shift or not shift))


def members(element: bytes) -> list[bytes]:
    """Of a constructed element in DER."""
    def bounds(at: int) -> tuple[int, int]:
        count = element[at + 1] & 0x7f if element[at + 1] > 0x80 else 0
        start = at + 2 + count
        return start, start + (int.from_bytes(element[at + 2:start], "big") if count else element[at + 1])

    found = []
    at, end = bounds(0)
    while at < end:
        found.append(element[at:bounds(at)[1]])
        at += len(found[-1])
    return found


DATA, SIGNED, ENVELOPED, DIGESTED = (oid(f"1.2.840.113549.1.7.{arc}") for arc in (1, 2, 3, 5))
COMPRESSED = oid("1.2.840.113549.1.9.16.1.9")
COUNTERSIGNATURE = oid("1.2.840.113549.1.9.6")
UNKNOWN = oid("1.2.3")
SHA256 = seq(oid("2.16.840.1.101.3.4.2.1"))
RSA = seq(oid("1.2.840.113549.1.1.1"), NULL)
DSA_WITH_SHA256 = seq(oid("2.16.840.1.101.3.4.3.2"))
AES128 = seq(oid("2.16.840.1.101.3.4.1.2"), tlv(4, bytes(16)))
AES128_WRAP = seq(oid("2.16.840.1.101.3.4.1.5"))


@cache
def pem(name: str) -> bytes:
    return base64.b64decode((KEYS / name).read_text().split("-----")[2])


def content_info(kind: bytes, body: bytes) -> bytes:
    return seq(kind, tlv(0xa0, body))


def encapsulated(content: bytes, kind: bytes = DATA) -> bytes:
    return seq(kind, tlv(0xa0, tlv(4, content)))


# Signed-data. Its certificates are that of the RSA test key, with fields replaced.

@cache
def certificate_fields() -> list[bytes]:
    return members(members(pem("rsa.crt"))[0])


def certificate(serial: int | None = None, subject: bytes = b"", key: bytes = b"",
                extension: bytes = b"") -> bytes:
    version, number, algorithm, issuer, validity, name, public, extensions = certificate_fields()
    tbs = seq(version, number if serial is None else integer(serial), algorithm, issuer, validity,
              subject or name, key or public, tlv(0xa3, seq(extension)) if extension else extensions)
    return seq(tbs, *members(pem("rsa.crt"))[1:])


def ca_name() -> bytes:
    return certificate_fields()[3]


@cache
def signature(data: bytes) -> bytes:
    """RFC 8017 8.2.1, with SHA-256 and the RSA test key."""
    _, n, _, d = (int.from_bytes(field[4:], "big") for field in members(members(pem("rsa.key"))[2][4:])[:4])
    info = seq(seq(members(SHA256)[0], NULL), tlv(4, hashlib.sha256(data).digest()))
    block = b"\0\1" + b"\xff" * (253 - len(info)) + b"\0" + info
    return pow(int.from_bytes(block, "big"), d, n).to_bytes(256, "big")


def signer(serial: int | None = None, name: bytes = b"", algorithm: bytes = RSA, value: bytes = b"",
           unsigned: bytes = b"", version: int = 1) -> bytes:
    sid = seq(name or ca_name(), certificate_fields()[1] if serial is None else integer(serial))
    return seq(integer(version), sid, SHA256, algorithm, tlv(4, value or signature(CONTENT)),
               tlv(0xa1, unsigned) if unsigned else b"")


def signed(signers: bytes = b"", certs: bytes = b"", crls: bytes = b"", digests: bytes = SHA256) -> bytes:
    return content_info(SIGNED, seq(integer(1), tlv(0x31, digests), encapsulated(CONTENT),
                                    tlv(0xa0, certs or certificate()), tlv(0xa1, crls) if crls else b"",
                                    tlv(0x31, signers or signer())))


def attribute(values: bytes, kind: bytes = UNKNOWN) -> bytes:
    return seq(kind, tlv(0x31, values))


def with_value(value: bytes) -> bytes:
    return signed(signer(unsigned=attribute(value)))


def each(make: Callable[[int], bytes], count: int) -> bytes:
    return b"".join(map(make, range(1000, 1000 + count)))


def signers(count: int) -> bytes:
    return signed(signer() * count)


def certificates(count: int) -> bytes:
    return signed(certs=certificate() + each(certificate, count - 1))


def signers_with_certificates(count: int) -> bytes:
    return signed(each(signer, count), each(certificate, count))


def signers_among_issuers(count: int) -> bytes:
    """Every other certificate has the name of the signers' issuer."""
    return signed(signer() * count, certificate() + each(lambda n: certificate(n, ca_name()), count - 1))


def signers_among_namesakes(count: int) -> bytes:
    """Every certificate has the signers' identifier, and no signature holds."""
    certs = each(lambda n: certificate(1, extension=seq(UNKNOWN, tlv(4, integer(n)))), count)
    return signed(signer(1, value=signature(b"other")) * count, certs)


def signers_with_crls(count: int) -> bytes:
    """The CRLs differ in the end of their signatures."""
    crls = each(lambda n: pem("forms/crl.pem")[:-4] + n.to_bytes(4, "big"), count)
    return signed(signer() * count, crls=crls)


def digest_algorithms(count: int) -> bytes:
    return signed(signer() * count, digests=each(lambda n: seq(oid(f"1.2.{n}")), count) + SHA256)


def attributes(count: int) -> bytes:
    return signed(signer(unsigned=each(lambda n: attribute(NULL, oid(f"1.2.{n}")), count)))


def countersigners(count: int, value: bytes = b"") -> bytes:
    one = signer(value=signature(signature(CONTENT)))
    return signed(signer(value=value, unsigned=attribute(one * count, COUNTERSIGNATURE)))


def countersignature_chain(count: int) -> bytes:
    """No signature holds. With indefinite lengths, each level is the same."""
    fields = b"".join(members(signer(value=b"\1")))
    front = b"\x30\x80" + fields + b"\xa1\x80\x30\x80" + COUNTERSIGNATURE + b"\x31\x80"
    return signed(front * count + seq(fields) + bytes(8 * count))


def faulty_signers(count: int) -> bytes:
    """Each breaks several rules."""
    return signed(signer(version=2, value=b"\1", unsigned=seq(COUNTERSIGNATURE, b"\x31\0")) * count)


def rsa_key(bits: int) -> bytes:
    return seq(RSA, tlv(3, b"\0", seq(integer(2**bits - 1), integer(2**64 - 1))))


def dsa_key(bits: int) -> bytes:
    """Without bits, it inherits its parameters."""
    q = 2**255 + 95
    p = (2**bits // q - 2) // 2 * 2 * q + 1
    parameters = seq(integer(p), integer(q), integer(p // 3)) if bits else b""
    return seq(seq(oid("1.2.840.10040.4.1"), parameters), tlv(3, b"\0", integer(2**1000 // 7)))


DSA_SIGNATURE = seq(integer(2**254 // 3), integer(2**254 // 7))


def rsa_signers(count: int, bits: int) -> bytes:
    return signed(signer(value=b"\x55" * ((bits + 7) // 8)) * count, certificate(key=rsa_key(bits)))


def dsa_signers(count: int, bits: int, inherited: bool = False) -> bytes:
    certs = certificate(key=dsa_key(0 if inherited else bits)) + certificate(1, ca_name(), dsa_key(bits))
    return signed(signer(algorithm=DSA_WITH_SHA256, value=DSA_SIGNATURE) * count, certs)


def tiny_name(size: int) -> bytes:
    part = tlv(0x31, seq(oid("1.2"), NULL))
    return seq(part * (size // len(part)))


def nested(depth: int) -> bytes:
    return b"\x30\x80" * depth + bytes(2 * depth)


# Enveloped-data, for the credentials below.

KEK = bytes(range(16))
CREDENTIALS = ["--kek", f"hex:{KEK.hex()}", "--password", "pass:test",
               "--key", str(KEYS / "rsa.key"), "--key", str(KEYS / "p521.key")]
# RFC 3394 4.1, and the content under its key, from `openssl enc -aes-128-cbc`.
WRAPPED = bytes.fromhex("1fa68b0a8112b447aef34bd8fb5a7b829d3e862371d2cfe5")
CIPHERTEXT = bytes.fromhex("34875b0b45f057585457f442a649e1bb")


def enveloped(recipients: bytes, version: int = 2) -> bytes:
    return content_info(ENVELOPED, seq(integer(version), tlv(0x31, recipients),
                                       seq(DATA, AES128, tlv(0x80, CIPHERTEXT))))


def kekri(number: int, wrapped: bytes = bytes(24)) -> bytes:
    return tlv(0xa2, integer(4), seq(tlv(4, integer(number))), AES128_WRAP, tlv(4, wrapped))


def recipients(count: int) -> bytes:
    """The KEK opens only the last."""
    return enveloped(each(kekri, count - 1) + kekri(2**20, WRAPPED))


def key_transports(count: int) -> bytes:
    return enveloped(each(lambda n: seq(integer(0), seq(ca_name(), integer(n)), RSA, tlv(4, b"\x55" * 256)),
                          count), 0)


def key_agreements(count: int) -> bytes:
    """The originator's key is the P-521 test key."""
    point = members(members(members(pem("p521.crt"))[0])[6])[1]
    originator = tlv(0xa0, tlv(0xa1, seq(oid("1.2.840.10045.2.1")), point))
    scheme = seq(oid("1.3.132.1.11.1"), AES128_WRAP)
    keys = seq(seq(seq(ca_name(), integer(1000)), tlv(4, bytes(24))))
    return enveloped(tlv(0xa1, integer(3), originator, scheme, keys) * count)


def passwords(count: int, iterations: int) -> bytes:
    derivation = tlv(0xa0, oid("1.2.840.113549.1.5.12"), seq(tlv(4, bytes(16)), integer(iterations)))
    wrap = seq(oid("1.2.840.113549.1.9.16.3.9"), AES128)
    return enveloped(tlv(0xa3, integer(0), derivation, wrap, tlv(4, bytes(32))) * count, 3)


# Layers.

def segments(count: int) -> bytes:
    digest = tlv(4, hashlib.sha256(b"x" * count).digest())
    content = seq(DATA, tlv(0xa0, tlv(0x24, b"\4\1x" * count)))
    return content_info(DIGESTED, seq(integer(0), SHA256, content, digest))


def digested_layers(count: int) -> bytes:
    kind, body = DATA, CONTENT
    for _ in range(count):
        kind, body = DIGESTED, seq(integer(0 if kind == DATA else 2), SHA256, encapsulated(body, kind),
                                   tlv(4, hashlib.sha256(body).digest()))
    return content_info(kind, body)


def compressed_layers(count: int, content: bytes = CONTENT, level: int = 9) -> bytes:
    kind, body = DATA, content
    for _ in range(count):
        kind, body = COMPRESSED, seq(integer(0), seq(oid("1.2.840.113549.1.9.16.3.8")),
                                     encapsulated(zlib.compress(body, level), kind))
    return content_info(kind, body)


def mime_parts(count: int) -> bytes:
    return each(lambda n: b"Content-Type: multipart/mixed; boundary=b%d_\n\n--b%d_\n" % (n, n), count)
