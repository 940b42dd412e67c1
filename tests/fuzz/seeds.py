"""Writes the fuzz targets' seeds, and the credentials that open them.

usage: seeds.py CMSKIT FOLDER
"""
import base64
import hashlib
import json
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

KEYS = Path(__file__).resolve().parents[2] / "vectors/keys"
LARGEST = 16384
# The first one countersigns, so it is the quickest.
IDENTITIES = ["ed25519", "forms/rsa1025", "rsa", "dsa", "dh", "p256", "p384", "p521"]
SECRETS = {size: bytes([0x01, 0x02, 0x04, 0x07, 0x08, 0x0b, 0x0d] * 5)[:size] for size in (16, 24, 32)}
PEM_BLOCK = re.compile(rb"-----BEGIN [^\n]*\n([A-Za-z0-9+/=\s]*)-----END")


def signer(name: str) -> str:
    return f"--signer {name}.crt --key {name}.key"


def kek(size: int) -> str:
    return f"--kek hex:{SECRETS[size].hex()} --kek-id 01"


PASSWORD = "--password pass:test --iterations 2"
ED25519 = signer("ed25519")
# Each is a pipeline of commands, which run in the folder of the keys.
RECIPES = [
    "data", "compress", "digest", "digest --detached", "bundle --certs ca.crt --crls forms/crl.pem",
    *(f"sign {signer(name)}" for name in ("rsa", "dsa", "p256", "ed25519")),
    f"sign {signer('rsa')} --pss --key-id", f"sign {ED25519} --no-attributes",
    f"sign {signer('rsa')} --detached --no-attributes --digest sha1",
    f"sign {ED25519} --attribute 1.2.3=0500 --unsigned-attribute 1.2.4=3003020101 --crls forms/crl.pem",
    f"sign {ED25519} | countersign {ED25519} | countersign {signer('rsa')} --target 0.0",
    *(f"encrypt --to {name}.crt" for name in IDENTITIES if name not in ("ed25519", "dsa")),
    "encrypt --to forms/rsa1025.crt --oaep --cipher aes128-gcm", "encrypt --to rsa.crt --key-id",
    "encrypt --to dh.crt --originator dh2.crt --originator-key dh2.key --certs dh2.crt --cipher des3",
    "encrypt --to p256.crt --ukm 0102 --key-id --unprotected-attribute 1.2.3=0500",
    f"encrypt {kek(16)} --cipher rc2-40", f"encrypt {kek(24)} --cipher des3",
    f"encrypt {kek(32)} --cipher aes256-gcm",
    *(f"encrypt {PASSWORD} --cipher {cipher}" for cipher in ("des", "rc2-128", "aes256")),
    f"encrypt --secret-key hex:{SECRETS[16].hex()} --unprotected-attribute 1.2.3=0500",
    f"mac {kek(32)}", f"mac {kek(24)} --wrap hmac-des3 --no-attributes",
    f"mac {kek(16)} --wrap hmac-aes --detached", "mac --to forms/rsa1025.crt --mac hmac-sha1",
    f"compress | digest --nest | sign {ED25519} --nest", "digest | compress --nest | compress --nest",
    f"sign {ED25519} | encrypt {kek(16)} --nest | mac {kek(16)} --nest",
    f"compress | encrypt {kek(16)} --cipher aes128-gcm --nest",
]


class Seeds:
    def __init__(self, command: Path, folder: Path) -> None:
        self.command, self.folder = command.resolve(), folder.resolve()
        self.corpus = self.folder / "corpus"
        self.folder.mkdir(parents=True)
        self.run(["corpus", "-o", str(self.corpus)])
        self.cases: list[dict[str, str]] = json.loads((self.corpus / "cases.json").read_text())
        self.content = (self.corpus / self.common("content")[0]).read_bytes()

    def common(self, field: str) -> list[str]:
        """The values that several cases share, the commonest first. Each credential slows every run."""
        counts = Counter(case[field] for case in self.cases if field in case)
        return [value for value, count in counts.most_common() if count >= 4]

    def add(self, kind: str, data: bytes, suffix: str = "") -> None:
        self.put(kind, hashlib.sha1(data).hexdigest() + suffix, data)

    def put(self, kind: str, name: str, data: bytes) -> None:
        if len(data) <= LARGEST:
            (self.folder / kind).mkdir(parents=True, exist_ok=True)
            (self.folder / kind / name).write_bytes(data)

    def run(self, words: list[str], data: bytes = b"") -> bytes:
        done = subprocess.run([str(self.command), *words], input=data, cwd=KEYS, capture_output=True)
        if done.returncode != 0:
            sys.exit(f"cmskit {' '.join(words)}: {done.stderr.decode()}")
        return done.stdout

    def make(self, recipe: str, data: bytes) -> bytes:
        for step in recipe.split("|"):
            data = self.run(step.split(), data)
        return data

    def add_corpus(self) -> None:
        for path in self.corpus.glob("messages/**/*.*"):
            self.add("messages", path.read_bytes())
        for path in self.corpus.glob("keys/*"):
            self.add_key_file(path.read_bytes())
        for name in self.common("key"):
            key = self.corpus / name
            self.put("credentials", f"corpus-{key.stem}.identity",
                     key.read_bytes() + key.with_suffix(".crt").read_bytes())
        for name in ("keys/ca.crt", *self.common("originator_cert")):
            self.add("credentials", (self.corpus / name).read_bytes(), ".anchor")
        for password in self.common("password"):
            self.add("credentials", password.encode(), ".password")
        for field, suffix in (("kek", ".kek"), ("secret_key", ".secret")):
            for digits in self.common(field):
                self.add("credentials", bytes.fromhex(digits), suffix)
        self.add("credentials", self.content, ".content")

    def add_credentials(self) -> None:
        for number, name in enumerate(IDENTITIES):
            # Without its certificate, a key is tried on every recipient.
            cert = b"" if name in ("forms/rsa1025", "p256") else (KEYS / f"{name}.crt").read_bytes()
            self.put("credentials", f"{number}.identity", (KEYS / f"{name}.key").read_bytes() + cert)
        self.add("credentials", (KEYS / "ca.crt").read_bytes(), ".anchor")
        self.add("credentials", b"test", ".password")
        for secret in SECRETS.values():
            self.add("credentials", secret, ".kek")
        self.add("credentials", SECRETS[16], ".secret")

    def add_messages(self) -> None:
        for recipe in RECIPES:
            message = self.make(recipe, self.content)
            self.add("messages", message)
            self.add("messages", self.make("convert --der", message))

    def add_key_file(self, data: bytes) -> None:
        self.add("keys", data)
        for block in PEM_BLOCK.findall(data):
            self.add("keys", base64.b64decode(block))

    def add_texts(self) -> None:
        data = self.make("data", self.content)
        pem = self.make("convert --pem", data)
        body = base64.encodebytes(data)
        opaque = b"Content-Type: application/pkcs7-mime; smime-type=signed-data;\r\n name=\"smime.p7m\"\r\n"
        encoded = b"Content-Transfer-Encoding: base64\r\n\r\n"
        part = b"Content-Type: text/plain\r\n\r\nSome content.\r\n"
        signature = base64.encodebytes(self.make(f"sign {ED25519} --detached", part))
        signed = (b"MIME-Version: 1.0\r\nContent-Type: multipart/signed; micalg=sha-512; (a comment)\r\n"
                  b"\tprotocol=\"application/pkcs7-signature\"; boundary=\"b\"\r\n\r\nPreamble\r\n--b\r\n"
                  + part + b"\r\n--b\r\nContent-Type: application/pkcs7-signature\r\n" + encoded + signature
                  + b"\r\n--b--\r\n")
        mixed = b"Content-Type: multipart/mixed; boundary=m\n\n--m\n\nText\n--m\n%s\n--m--\n"
        texts = [data, pem, body, b"Text\n" + pem + pem, b"\xef\xbb\xbf" + pem.replace(b"CMS", b"PKCS7"),
                 pem.decode().encode("utf-16"), (KEYS / "ed25519.crt").read_bytes() + pem,
                 opaque + encoded + body, opaque + b"Content-Transfer-Encoding: binary\r\n\r\n" + data,
                 signed, signed.replace(b"\r\n", b"\n"), b"From a@example.org\n" + signed,
                 mixed % signed, mixed % (opaque + encoded + body),
                 b"Content-Type: message/rfc822\n\n" + opaque + encoded + body]
        for text in texts:
            self.add("texts", text)


def main() -> None:
    seeds = Seeds(Path(sys.argv[1]), Path(sys.argv[2]))
    seeds.add_corpus()
    seeds.add_credentials()
    seeds.add_messages()
    seeds.add_texts()
    for path in sorted(KEYS.rglob("*")):
        if path.suffix in (".key", ".crt", ".pem", ".der"):
            seeds.add_key_file(path.read_bytes())


if __name__ == "__main__":
    main()
