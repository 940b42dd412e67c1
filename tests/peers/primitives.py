"""Recovers a message's key step by step from the RFCs, for the pairings that no peer reads whole.

The ciphers and ECDH are OpenSSL's, and the hashes and the arithmetic are Python's.
"""
import hashlib
from pathlib import Path

from readers import ber

SMIME, AES = "1.2.840.113549.1.9.16.3.", "2.16.840.1.101.3.4.1."
DES3_WRAP, RC2_WRAP, HMAC_DES3_WRAP, HMAC_AES_WRAP = (SMIME + arc for arc in ("6", "7", "11", "12"))
KEK_SIZES = {DES3_WRAP: 24, RC2_WRAP: 16, HMAC_DES3_WRAP: 24, AES + "5": 16, AES + "25": 24, AES + "45": 32}
CBC_CIPHERS = {"1.3.14.3.2.7": ("des-cbc", 8), "1.2.840.113549.3.7": ("des-ede3-cbc", 24),
               "1.2.840.113549.3.2": ("rc2-cbc", 16), AES + "2": ("aes-128-cbc", 16),
               AES + "22": ("aes-192-cbc", 24), AES + "42": ("aes-256-cbc", 32)}
PRFS = {"": "sha1", "1.2.840.113549.2.9": "sha256"}
ECDH_DIGESTS = {"1.3.133.16.840.63.0.2": "sha1", "1.3.132.1.11.1": "sha256"}
RSA_ENCRYPTION = bytes.fromhex("300d06092a864886f70d0101010500")


def sequence(*members):
    return ber.encode(ber.SEQUENCE, b"".join(members))


def tagged_octets(number, value):
    return ber.encode(ber.CONTEXT + number, ber.encode(ber.OCTET_STRING, value)) if value else b""


def without_length(padded):
    return padded[1:1 + padded[0]]


class Primitives:
    def __init__(self, openssl, fields):
        self.openssl, self.fields = openssl, fields

    def decrypt(self, cipher, key, iv, data):
        return self.openssl("enc", "-d", f"-{cipher}", "-nopad", "-K", key.hex(), "-iv", iv.hex(),
                            "-provider", "default", "-provider", "legacy", stdin=data).stdout

    def unwrap(self, wrap, kek, wrapped):
        if wrap not in (DES3_WRAP, RC2_WRAP, HMAC_DES3_WRAP):  # RFC 3394 2.2.3, RFC 3537 4.2
            key = self.decrypt(f"id-aes{8 * len(kek)}-wrap", kek, b"\xa6" * 8, wrapped)
            return without_length(key) if wrap == HMAC_AES_WRAP else key
        # RFC 3217 3.2 and 4.2, RFC 3537 3.2
        cipher = "rc2-cbc" if wrap == RC2_WRAP else "des-ede3-cbc"
        inner = self.decrypt(cipher, kek, bytes.fromhex("4adda22c79e82105"), wrapped)[::-1]
        checked = self.decrypt(cipher, kek, inner[:8], inner[8:])
        assert hashlib.sha1(checked[:-8]).digest()[:8] == checked[-8:]
        return checked[:-8] if wrap == DES3_WRAP else without_length(checked[:-8])

    def pwri(self, info):
        """RFC 3211 2.3.2"""
        derivation, algorithm, wrapped = info[1][1], info[2][1], info[3].value
        cipher, size = CBC_CIPHERS[algorithm[0].oid()]
        iv = algorithm[1][1].value if cipher == "rc2-cbc" else algorithm[1].value
        kek = hashlib.pbkdf2_hmac(PRFS[derivation.tagged(ber.SEQUENCE)[0].oid()],
                                  self.fields["password"].encode(), derivation[0].value,
                                  derivation[1].integer(), size)
        last = self.decrypt(cipher, kek, wrapped[-2 * len(iv):-len(iv)], wrapped[-len(iv):])
        plain = self.decrypt(cipher, kek, iv, self.decrypt(cipher, kek, last, wrapped))
        assert bytes(octet ^ 0xFF for octet in plain[1:4]) == plain[4:7]
        return plain[4:4 + plain[0]]

    def originator_key(self, info):
        if "originator_cert" not in self.fields:
            return info[1][0][1].value[1:]
        return ber.parse(ber.load(self.fields["originator_cert"])[0])[0][6][1].value[1:]

    def kari(self, info):
        algorithm, ukm = info[-2], info.tagged(ber.CONTEXT + 1)[0].value
        wrap, theirs = algorithm[1], self.originator_key(info)
        ours = ber.parse(ber.load(self.fields["key"], "PRIVATE KEY")[0])
        # RFC 3537 gives the HMAC wrap any size of AES key; cmskit derives 256 bits.
        size = KEK_SIZES.get(wrap[0].oid(), 32)
        suffix = tagged_octets(0, ukm) + tagged_octets(2, (8 * size).to_bytes(4, "big"))
        counters = [count.to_bytes(4, "big") for count in (1, 2)]
        if algorithm[0].oid() in ECDH_DIGESTS:  # RFC 5753 7.2
            Path("theirs").write_bytes(sequence(ours[1].encoding, ber.encode(3, b"\0" + theirs)))
            z = self.openssl("pkeyutl", "-derive", "-inkey", self.fields["key"], "-peerkey", "theirs",
                             "-peerform", "DER").stdout
            shared = sequence(wrap.encoding, suffix)
            blocks = [hashlib.new(ECDH_DIGESTS[algorithm[0].oid()], z + count + shared) for count in counters]
        else:  # RFC 2631 2.1.2
            p, x = ours[1][1][0].integer(), ber.parse(ours[2].value).integer()
            zz = pow(ber.parse(theirs).integer(), x, p).to_bytes((p.bit_length() + 7) // 8, "big")
            blocks = [hashlib.sha1(zz + sequence(sequence(wrap[0].encoding, ber.encode(4, count)), suffix))
                      for count in counters]
        kek = b"".join(block.digest() for block in blocks)[:size]
        return self.unwrap(wrap[0].oid(), kek, info[-1][0][1].value)

    def key(self, info):
        if info.tag == ber.KEKRI:
            return self.unwrap(info[2][0].oid(), bytes.fromhex(self.fields["kek"]), info[3].value)
        return self.pwri(info) if info.tag == ber.PWRI else self.kari(info)

    def readdress(self, message, certificate):
        """The message with its one recipient replaced by a ktri, so that a peer can check the content."""
        info = ber.parse(message)
        recipients = info[1][0].tagged(ber.SET)
        encrypted = self.openssl("pkeyutl", "-encrypt", "-certin", "-inkey", certificate,
                                 stdin=self.key(recipients[0])).stdout
        ktri = sequence(b"\x02\x01\x02", ber.encode(0x80, b"id"), RSA_ENCRYPTION, ber.encode(4, encrypted))
        fields = [ber.encode(ber.SET, ktri) if field is recipients else field.encoding
                  for field in info[1][0].children]
        return sequence(info[0].encoding, ber.encode(ber.CONTEXT, sequence(*fields)))
