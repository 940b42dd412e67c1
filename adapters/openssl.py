#!/usr/bin/env python3
"""The adapter for OpenSSL, through `openssl cms`."""
import re

import ber
from adapter import Case, Unsupported, by_layer, options, refuse, require, run, serve

CMS = "openssl cms -provider default -provider legacy -binary -inform DER".split()
BY_TYPE = {
    "data": "-data_out",
    "signed-data": "-verify",
    "digested-data": "-digest_verify",
    "enveloped-data": "-decrypt",
    "auth-enveloped-data": "-decrypt",
    "encrypted-data": "-EncryptedData_decrypt",
    "compressed-data": "-uncompress",
}
BY_OP = {"verify": "-verify", "open": "-verify", "decrypt": "-decrypt", "extract": "-data_out"}
LACKS = r"unsupported|not supported|unknown (cipher|digest)|eddsa_digest_signverify_init"
AES_WRAPS = {f"2.16.840.1.101.3.4.1.{arc}" for arc in (5, 25, 45)}
RC2_WRAP, SSDH = "1.2.840.113549.1.9.16.3.7", "1.2.840.113549.1.9.16.3.10"


def recipient_gap(case: Case, recipient: ber.Element) -> str | None:
    """What OpenSSL lacks for this recipient: "" for nothing, None if the case holds no key for it."""
    if recipient.tag == ber.KARI and "key" in case:
        if recipient[-2][0].oid() == SSDH:
            return "static-static Diffie-Hellman"
        if recipient[1][0].tag != ber.CONTEXT + 1 and "originator_cert" not in case:
            return "way to look up an originator's certificate"
        return "RC2 key wrap" if RC2_WRAP in recipient.oids() else ""
    if recipient.tag == ber.KEKRI and "kek" in case:
        return "" if recipient[2][0].oid() in AES_WRAPS else "key wrap but AES for a kekri"
    if recipient.tag == ber.PWRI and "kek" in case and recipient[1].tag != ber.CONTEXT:
        return "pwri without key derivation"
    return "" if {ber.KTRI: "key", ber.PWRI: "password"}.get(recipient.tag, "") in case else None


def silent_gap(case: Case, message: ber.Message) -> str:
    """What OpenSSL lacks here, and reports as an ordinary failure."""
    gaps = [gap for gap in (recipient_gap(case, each) for each in message.recipients) if gap is not None]
    if gaps and all(gaps):
        return gaps[0]
    if message.inherits_dsa_parameters():
        return "inherited DSA parameters"
    return "PKCS #7 content in `cms`" if message.has_pkcs7_content() else ""


def arguments(case: Case, message: ber.Message) -> list[str]:
    if case["op"] == "inspect":
        return ["-cmsout", "-noout"]
    if message.type == "authenticated-data":
        raise Unsupported("OpenSSL has no authenticated-data")
    action = BY_TYPE.get(message.type, BY_OP[case["op"]])
    if action == "-verify":
        unchecked = ["-nosigs"] if case["op"] == "extract" else []
        return [action, "-noverify", *unchecked, *options(case, certs="-certfile", content="-content")]
    if action == "-EncryptedData_decrypt":
        return [action, *options(case, secret_key="-secretkey")]
    if action != "-decrypt":
        return [action, *options(case, content="-content")]
    # `cms` fails if any credential fits no recipient, and those of a nested message serve different layers.
    kinds = {recipient.tag for recipient in message.recipients}
    if "password" in case and ber.PWRI in kinds:
        return [action, "-pwri_password", case["password"]]
    if "kek" in case and (ber.KEKRI in kinds or "key" not in case):
        return [action, *options(case, kek="-secretkey", kek_id="-secretkeyid")]
    return [action, *options(case, key="-inkey", cert="-recip", originator_cert="-originator",
                             password="-pwri_password")]


def read_layer(case: Case, message: ber.Message) -> None:
    status, said = run(*CMS, "-in", case["message"], "-out", case["out"], *arguments(case, message))
    if status == 0:
        return
    said = re.sub(r"[0-9A-F]+:error:[0-9A-F]+:|:\.\./\S*?\.c:\d+", "", said)
    refuse(said, LACKS, silent_gap(case, message))


require("openssl", "openssl")
serve(by_layer(read_layer), " ".join(run("openssl", "version")[1].split()[:2]))
