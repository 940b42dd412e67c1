#!/usr/bin/env python3
"""The adapter for GnuPG's gpgsm."""
import hashlib
import os
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

import ber
from adapter import Case, Unsupported, by_layer, certificates, refuse, require, run, serve

GPGSM = ("gpgsm --batch --no-autostart --disable-dirmngr --disable-crl-checks --no-common-certs-import "
         "--assume-binary --status-fd 1 --pinentry-mode loopback").split()
TYPES = {"signed-data", "enveloped-data", "auth-enveloped-data"}
LACKS = r"unsupported|not supported|not implemented|unknown (hash |digest )?algorithm|invalid digest algo"
CHATTER = r"\[GNUPG:\]|gpgsm: +(keybox|DBG|Signature made|using|encrypted to|issuer|dirmngr|.* chain:)"
RSA = "1.2.840.113549.1.1.1"
NIST_SIGNATURES = "2.16.840.1.101.3.4.3"
SILENT_GAPS = {
    ber.ED25519: "Ed25519",
    "1.2.840.113549.1.1.7": "RSAES-OAEP",
    "1.2.840.113549.1.1.14": "RSA with SHA-224",
    **{f"{NIST_SIGNATURES}.{arc}": "DSA with SHA-2" for arc in range(1, 5)},
    **{f"{NIST_SIGNATURES}.{arc}": "signatures with SHA-3" for arc in range(9, 17)},
}
KEY_ID = 0x80
KEYS = Path("private-keys-v1.d")


@contextmanager
def agent() -> Iterator[str]:
    """gpg-agent, kept in this process group so that it ends even if the adapter is killed."""
    os.environ["GNUPGHOME"] = os.getcwd()
    KEYS.mkdir(0o700)
    with open("agent.log", "wb") as log:
        if subprocess.call(["gpg-agent", "--daemon", "--no-detach", "--disable-scdaemon"],
                           stdin=subprocess.DEVNULL, stdout=log, stderr=log) != 0:
            sys.exit(Path("agent.log").read_text(errors="replace"))
    try:
        yield "gpgsm " + run("gpgsm", "--version")[1].split()[2]
    finally:
        run("gpgconf", "--kill", "gpg-agent")
        run("gpgconf", "--remove-socketdir")


def install_key(path: str) -> None:
    """Writes an RSA key in the agent's own form: importing PKCS #12 takes a second for each key."""
    info = ber.parse(b"".join(ber.load(path, "PRIVATE KEY")))
    if info[1][0].oid() != RSA:
        raise Unsupported("gpgsm decrypts with RSA keys only")
    key = ber.parse(info[2].value)
    # Libgcrypt's u is 1/p mod q, where PKCS #1 has 1/q mod p.
    numbers = b"".join(b"(1:%c%d:%s)" % (name, len(key[at].value), key[at].value)
                       for name, at in zip(b"nedpqu", (1, 2, 3, 5, 4, 8)))
    keygrip = hashlib.sha1(key[1].value).hexdigest().upper()
    (KEYS / f"{keygrip}.key").write_bytes(b"(11:private-key(3:rsa%s))" % numbers)


def complaint(said: str) -> str:
    return "\n".join(line for line in said.splitlines() if not re.match(CHATTER, line))


def silent_gap(message: ber.Message) -> str:
    """What gpgsm lacks here, and reports as an ordinary failure."""
    members = message.signers + [each for each in message.recipients if each.tag == ber.KTRI]
    if any(member[1].tag == KEY_ID for member in members):
        return "subject key identifiers"
    if message.inherits_dsa_parameters():
        return "inherited DSA parameters"
    return next((SILENT_GAPS[oid] for member in members for oid in member.oids() & SILENT_GAPS.keys()), "")


def verify(case: Case, message: ber.Message) -> None:
    files = [case["message"], case["content"]] if "content" in case else ["-o", case["out"], case["message"]]
    said = run(*GPGSM, "--verify", *files)[1]
    # The exit status includes trust. VALIDSIG speaks of the signature alone.
    signers, good = said.count("[GNUPG:] NEWSIG"), said.count("[GNUPG:] VALIDSIG")
    if signers == 0 or good < signers or "ERROR verify.leave" in said:
        refuse(complaint(said), LACKS, silent_gap(message))


def decrypt(case: Case, message: ber.Message) -> None:
    if "password" not in case and "key" not in case:
        raise Unsupported("gpgsm takes no key-encryption key")
    by_password = "password" in case and any(each.tag == ber.PWRI for each in message.recipients)
    if "key" in case and not by_password:
        install_key(case["key"])
    said = run(*GPGSM, "--passphrase-fd", "0", "--decrypt", "-o", case["out"], case["message"],
               stdin=case.get("password", "").encode() + b"\n")[1]
    if "[GNUPG:] DECRYPTION_OKAY" not in said:
        lacks_gcm = message.type == "auth-enveloped-data" and "error getting IV: Buffer too short" in said
        refuse(complaint(said), LACKS, "AES-GCM" if lacks_gcm else silent_gap(message))


def read_layer(case: Case, message: ber.Message) -> None:
    if case["op"] in ("inspect", "extract"):
        raise Unsupported(f"gpgsm has nothing like {case['op']}")
    if message.type in ber.CONTENT_TYPES.values() and message.type not in TYPES:
        raise Unsupported(f"gpgsm has no {message.type}")
    # gpgsm keeps every certificate that it sees, which would help a later case.
    for kept in [*Path().glob("pubring.kbx*"), *KEYS.iterdir()]:
        kept.unlink()
    for cert in certificates(case) + (ber.load(case["cert"]) if "cert" in case else []):
        run(*GPGSM, "--import", stdin=cert)
    if case["op"] == "decrypt" or message.type.endswith("enveloped-data"):
        decrypt(case, message)
    else:
        verify(case, message)


require("gpgsm", "gpgsm", "gpgconf")
require("gpg-agent", "gpg-agent")
serve(by_layer(read_layer), agent())
