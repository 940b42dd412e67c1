"""What `inspect` shows of messages that OpenSSL wrote, or that are put together here byte by byte."""
import hashlib
import re
import zlib
from pathlib import Path
from xml.etree import ElementTree

import pytest

DATA, SIGNED, DIGESTED = "2a864886f70d010701", "2a864886f70d010702", "2a864886f70d010705"
EXAMPLE, SHA256 = "883701", "608648016503040201"


def tlv(tag, *parts):
    body = b"".join(bytes.fromhex(part) if isinstance(part, str) else part for part in parts)
    size = bytes([len(body)]) if len(body) < 128 else b"\x83" + len(body).to_bytes(3, "big")
    return bytes([tag]) + size + body


def content_info(oid, body):
    return tlv(0x30, tlv(6, oid), tlv(0xA0, body))


def signer_with(oid, *values):
    algorithm = tlv(0x30, tlv(6, EXAMPLE))
    attribute = tlv(0x30, tlv(6, oid), tlv(0x31, *values))
    return tlv(0x30, "020103 80020102", algorithm, algorithm, "0401ff", tlv(0xA1, attribute))


def signed_by(*signers, certificates=b""):
    fields = "020103 3100", tlv(0x30, tlv(6, DATA)), certificates, tlv(0x31, *signers)
    return content_info(SIGNED, tlv(0x30, *fields))


def with_attribute(oid, *values):
    return signed_by(signer_with(oid, *values))


def digested(oid, content):
    return tlv(0x30, "020102", tlv(0x30, tlv(6, SHA256)), content_info(oid, tlv(4, content)),
               tlv(4, hashlib.sha256(content).digest()))


def nodes(node):
    yield node
    for child in node.get("children", []):
        yield from nodes(child)


def named(view, name):
    return [node for node in nodes(view["message"]) if node.get("name") == name]


@pytest.fixture
def views(cmskit):
    """Gives the tree as text, the parsed JSON and the parsed XER."""

    def show(message, *options, status=0):
        tree, json, xer = (cmskit("inspect", "--format", form, options, stdin=message, status=status)
                           for form in ("tree", "json", "xer"))
        for result in (tree, json, xer):
            assert not re.search("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]", result.text)
        return tree.text, json.json(), ElementTree.fromstring(xer.stdout)

    return show


@pytest.fixture
def sign(openssl, keys):
    def run(*options, content=b"hello"):
        return openssl("cms", "-sign", "-binary", "-nodetach", "-outform", "DER", "-signer", keys.rsa.crt,
                       "-inkey", keys.rsa.key, options, stdin=content).stdout

    return run


def test_the_summary_comes_first_and_the_attributes_are_decoded(views, sign):
    message = sign("-cades")
    tree, view, xer = views(message)
    summary, fields = tree.split("\n\n")
    assert summary.startswith(f"signed-data, {len(message)} bytes\n")
    for words in ("data, 5 bytes", "1 certificate, 0 CRLs", "CN=Test rsa",
                  "sha256, rsaEncryption; signing time 20"):
        assert words in summary
    digest = hashlib.sha256(b"hello").hexdigest()
    for words in ('eContent: "hello" (5 bytes)', "message-digest (1.2.840.113549.1.9.4)", digest,
                  "certHash: ", "aes256-cbc (2.16.840.1.101.3.4.1.42)", "subject: CN=Test rsa"):
        assert words in fields
    assert view["summary"][0]["signers"][0]["name"] == "CN=Test rsa" and view["fault"] is None
    assert xer.findtext(".//MessageDigest") == digest
    assert xer.findtext("content/SignedData/encapContentInfo/eContent") == b"hello".hex()


@pytest.mark.parametrize("form", [[], ["-stream"]], ids=["der", "ber"])
def test_every_offset_is_one_at_which_openssl_finds_an_element(views, sign, openssl, form):
    message = sign(form)
    _, view, _ = views(message, "--full")
    listing = openssl("asn1parse", "-inform", "DER", stdin=message).stdout.decode()
    theirs = {int(offset): (header, length, kind) for offset, header, length, kind
              in re.findall(r"(\d+):d=\d+ +hl=(\d+) +l= *(\w+) +\w+: (\w+)", listing)}
    wrapped = {id(node) for outer in named(view, "extnValue") for node in nodes(outer) if node is not outer}
    ours = [node for node in nodes(view["message"]) if id(node) not in wrapped]
    for node in ours:
        header, length, _ = theirs[node["offset"]]
        assert length == "inf" or node["size"] == int(header) + int(length)
    oids = {at for at, (_, _, kind) in theirs.items() if kind == "OBJECT"}
    assert oids and oids <= {node["offset"] for node in ours}
    for outer in named(view, "extnValue"):
        assert outer["children"][0]["offset"] == outer["offset"] + outer["size"] - outer["length"]


def test_long_values_and_certificates_are_cut_unless_asked_for(views, sign):
    message = sign()
    signature = message[-256:].hex()
    tree, view, xer = views(message)
    assert f"signature: {signature[:48]}... (256 bytes)" in tree and "extensions" not in tree
    assert named(view, "signature")[-1]["cut"]
    assert xer.findtext(".//SignerInfo/signature") == signature
    tree, view, _ = views(message, "--full")
    assert signature in "".join(tree.split()) and "digitalSignature" in tree
    assert named(view, "signature")[-1]["hex"] == signature
    assert not any(node.get("cut") for node in nodes(view["message"]))


def test_content_past_what_is_held_is_counted_and_marked(views):
    tree, view, _ = views(content_info(DATA, tlv(4, b"\xff" * 300000)), "--full")
    assert "... (300000 bytes)" in tree
    assert named(view, "content")[0]["cut"] and named(view, "content")[0]["length"] == 300000


def test_recipients_and_their_parameters(views, openssl, keys):
    message = openssl("cms", "-encrypt", "-aes-128-gcm", "-outform", "DER", "-recip", keys.rsa.crt, "-keyopt",
                      "rsa_padding_mode:oaep", "-keyopt", "rsa_oaep_md:sha384", "-secretkey", "00" * 16,
                      "-secretkeyid", "c0ffee", stdin=b"hello").stdout
    tree, view, _ = views(message)
    summary = view["summary"][0]
    assert (summary["type"], summary["content"]) == ("auth-enveloped-data", "encrypted")
    assert summary["algorithms"] == "aes128-gcm"
    recipients = {party["kind"]: party["algorithms"] for party in summary["recipients"]}
    assert recipients == {"ktri": "RSAES-OAEP", "kekri": "aes128-wrap"}
    for words in ("key id c0ffee", "parameters: sha384 (", "aes-ICVlen: 16"):
        assert words in tree
    message = openssl("cms", "-encrypt", "-aes256", "-outform", "DER", "-pwri_password", "secret", "-recip",
                      keys.p256.crt, stdin=b"hello").stdout
    tree, _, _ = views(message)
    for words in ("a password", "iterationCount: 2048", "parameters: aes256-wrap (",
                  "originator: originatorKey"):
        assert words in tree


def test_a_time_stamp_token_is_opened(views, openssl, keys):
    openssl("req", "-x509", "-key", keys.p256.key, "-subj", "/CN=Test TSA", "-addext",
            "extendedKeyUsage=critical,timeStamping", "-out", "tsa.crt")
    Path("tsa.cnf").write_text("[tsa]\ndefault_tsa=t\n[t]\nserial=serial\ndefault_policy=2.999.7\n"
                               "digests=sha256\nsigner_digest=sha256\n")
    openssl("ts", "-query", "-digest", "ab" * 32, "-sha256", "-cert", "-out", "query")
    openssl("ts", "-reply", "-config", "tsa.cnf", "-queryfile", "query", "-signer", "tsa.crt", "-inkey",
            keys.p256.key, "-token_out", "-out", "token")
    tree, view, _ = views(with_attribute("2a864886f70d010910020e", Path("token").read_bytes()))
    for words in ("1 time-stamp", "policy: 2.999.7", "hashedMessage: " + "ab" * 32, "subject: CN=Test TSA"):
        assert words in tree
    assert re.search(r"\+\d+ +genTime: 20\d\d-\d\d-\d\dT", tree)
    assert named(view, "policy")[0]["relative"]


def test_clear_inner_layers_are_shown(views):
    tree, view, _ = views(content_info(DIGESTED, digested(DIGESTED, digested(DATA, b"inner"))))
    assert [layer["content_type"] for layer in view["summary"]] == ["digested-data", "data"]
    assert "inside it: digested-data" in tree and '"inner" (5 bytes)' in tree


def test_a_damaged_inner_layer_is_pointed_at(views):
    tree, view, _ = views(content_info(DIGESTED, digested(DIGESTED, tlv(0x30, "020102 0500"))))
    assert "damaged at +5 in content.digestAlgorithm: " in tree
    assert "inside it: digested-data, damaged" in tree
    assert named(view, "eContent")[0]["remark"].startswith("damaged") and view["fault"] is None


def test_compressed_content_is_not_taken_for_text(views):
    packed = zlib.compress(b"a" * 1000)
    algorithm = tlv(0x30, tlv(6, "2a864886f70d0109100308"))
    body = tlv(0x30, "020100", algorithm, content_info(DATA, tlv(4, packed)))
    tree, _, xer = views(content_info("2a864886f70d0109100109", body))
    assert f"data, {len(packed)} bytes, compressed" in tree
    assert xer.findtext(".//eContent") == packed.hex()


@pytest.mark.parametrize("element, shown", [
    ("0101ff", "BOOLEAN true"),
    ("0202ff00", "INTEGER -256"),
    ("0209 00ffffffffffffffff", "INTEGER 0x00ffffffffffffffff"),
    ("030204f0", "BIT STRING f0 (the last 4 bits unused)"),
    ("2380 030200aa 030204f0 0000", "BIT STRING aaf0 (the last 4 bits unused)"),
    ("2480 040101 2403 040102 0000", "OCTET STRING 0102"),
    ("0405 3003020107", "INTEGER 7"),
    ("3080 a080 020107 0000 0000", "INTEGER 7"),
    ("0603550403", "commonName (2.5.4.3)"),
    ("170d" + b"500102030405Z".hex(), "1950-01-02T03:04:05Z"),
    ("1e04 00e9 20ac", 'BMPString "é€"'),
    ("1c04 0001f511", 'UniversalString "\U0001f511"'),
    ("1401 e9", '"é"'),
    ("8102 6869", '[1] "hi"'),
])
def test_values_of_no_known_type(views, element, shown):
    tree, _, xer = views(with_attribute(EXAMPLE, element))
    assert shown in tree
    assert xer.findtext(".//AttributeValue") == element.replace(" ", "")


def test_hostile_text_is_escaped_in_every_format(views):
    text = '\x1b[2J\x00\x9b\u202e"\\<&]]>\uffff'.encode() + b"\xff"
    hints = tlv(0x30, tlv(0x0C, text), tlv(6, DATA))
    tree, view, xer = views(with_attribute("2a864886f70d0109100204", hints))
    escaped = r'\x1b[2J\x00\u009b\u202e"\<&]]>'
    assert escaped in tree
    assert named(view, "contentDescription")[0]["value"] == escaped + "\uffff\\xff"
    assert xer.findtext(".//contentDescription") == escaped + r"\uffff\xff"


@pytest.mark.parametrize("number", [0, -1, -256, 255, 2**64, -2**63, 7**300, -7**300])
def test_xer_writes_integers_in_decimal(views, number):
    integer = tlv(2, number.to_bytes((number + (number < 0)).bit_length() // 8 + 1, "big", signed=True))
    _, _, xer = views(with_attribute("2b0601040182371004", tlv(0x30, "3000", integer)))
    assert xer.findtext(".//IssuerAndSerialNumber/serialNumber") == str(number)


def test_what_is_not_its_type_is_dumped_with_the_reason(views):
    message = signed_by(signer_with("2a864886f70d010905", "020107"), certificates=tlv(0xA0, "3003020109"))
    tree, _, _ = views(message, "--full")
    assert "INTEGER 7 (not read as SigningTime: " in tree
    assert "not read as CertificateChoices: " in tree and "INTEGER 9" in tree


def test_an_unknown_content_type_is_shown(views):
    tree, view, _ = views(content_info(EXAMPLE, tlv(0x30, "020107")))
    assert view["summary"][0]["type"] == "2.999.1" and "INTEGER 7" in tree


def test_a_long_summary_is_cut(views):
    tree, view, _ = views(signed_by(*[signer_with(EXAMPLE, "0500")] * 12))
    assert "signer 9 " in tree and "signer 10" not in tree and "and 2 more" in tree
    assert len(view["summary"][0]["signers"]) == 12


def test_nesting_ends_in_bytes_whatever_the_depth_limit(views):
    tree, _, _ = views(with_attribute(EXAMPLE, b"\x30\x80" * 5000 + b"\0\0" * 5000), "--limit", "depth=9999")
    assert "SEQUENCE 30803080" in tree and tree.count("\n") < 200


def test_a_damaged_message_is_shown_up_to_the_fault(views, sign):
    message = sign()
    at = message.rindex(bytes.fromhex("06092a864886f70d010101"))
    tree, view, xer = views(message[:at] + b"\x02" + message[at + 1:], status=3)
    path = "content.signerInfos[0].signatureAlgorithm.algorithm"
    assert re.match(rf" *{at} +\^\^\^ {re.escape(path)}: expected", tree.splitlines()[-1])
    assert "signed-data, damaged" in tree and "signing-time" in tree
    assert (view["fault"]["offset"], view["fault"]["path"]) == (at, path)
    assert xer.find(".//signedAttrs/Attribute") is not None


def test_a_cut_message_gives_well_formed_views(views, sign):
    message = sign("-stream", "-nocerts", "-nosmimecap")
    for size in range(1, len(message), 37):
        tree, view, _ = views(message[:size], status=3)
        assert "^^^" in tree.splitlines()[-1] and view["fault"]["message"]
