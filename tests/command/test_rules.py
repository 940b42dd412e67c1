"""Faults and oddities put into messages by hand: which rule reports each, and where."""
import pytest
from der import encode, replaced, signers, structure

KEK = ["--kek", "hex:" + "2a" * 32, "--kek-id", "01"]
NULL = b"\x05\x00"
SIGNED_ATTRS = "content.signerInfos[0].signedAttrs"


def oid(text):
    return encode(0x06, bytes.fromhex(text))


CONTENT_TYPE, MESSAGE_DIGEST, SIGNING_TIME, COUNTERSIGNATURE, PROTECTION = (
    oid(f"2a864886f70d0109{arc:02x}") for arc in (3, 4, 5, 6, 52))
DATA, EXAMPLE, SHA256 = oid("2a864886f70d010701"), oid("883701"), oid("608648016503040201")
AES_CBC, AES_WRAP = oid("608648016503040102"), oid("608648016503040105")
RSA_SHA256, PSS = oid("2a864886f70d01010b"), oid("2a864886f70d01010a")


def extended(element, *more):
    return replaced(element, encode(element.tag, element.contents, *more))


def attribute(kind, *values):
    return encode(0x30, kind, encode(0x31, *values))


def find(attributes, kind):
    return next(member for member in attributes.members if member[0].encoding == kind)


def signed_attrs(message):
    return signers(message)[0].tagged(0xA0)


def with_attribute(attributes, kind, *values):
    """The message with this attribute in the place of any of its kind, and the set sorted."""
    others = [member.encoding for member in attributes.members if member[0].encoding != kind]
    return replaced(attributes, encode(attributes.tag, *sorted([*others, attribute(kind, *values)])))


@pytest.fixture
def lint(cmskit):
    """Findings as (rule, path, offset). Changed attributes break the signature or MAC, which is left out."""

    def run(message, *options, least="warning"):
        findings = cmskit("lint", "--json", options, stdin=message, status=None).json()["findings"]
        return [(found["rule"], found["path"], found["offset"]) for found in findings
                if found["rule"] != "signer.signature"
                and (least == "notice" or found["severity"] != "notice")]

    return run


def rules(findings):
    return [finding[0] for finding in findings]


def test_a_missing_attribute_is_reported_at_its_set(lint, signed):
    message = replaced(find(signed_attrs(signed), CONTENT_TYPE), b"")
    assert lint(message) == [("content-type.missing", SIGNED_ATTRS, signed_attrs(message).offset)]


def test_a_missing_field_ends_the_path_and_has_its_parents_offset(cmskit, lint, keys, content):
    message = cmskit("sign", "content", keys.rsa.signer, "--no-attributes").stdout
    message = replaced(structure(message)[2][0], EXAMPLE)
    assert ("signed-attrs.required", SIGNED_ATTRS, signers(message)[0].offset) in lint(message)
    message = cmskit("encrypt", "content", KEK).stdout
    message = replaced(structure(message)[2][1][1], b"")
    assert lint(message) == [("cipher.aes-parameters",
                              "content.encryptedContentInfo.contentEncryptionAlgorithm.parameters",
                              structure(message)[2][1].offset)]


def test_a_wrong_value_is_reported_at_the_value(lint, signed):
    message = with_attribute(signed_attrs(signed), CONTENT_TYPE, EXAMPLE)
    assert lint(message) == [("content-type.match", SIGNED_ATTRS + "[0].attrValues[0]",
                              signed_attrs(message)[0][1][0].offset)]


@pytest.mark.parametrize("kind, name", [(CONTENT_TYPE, "content-type"), (MESSAGE_DIGEST, "message-digest"),
                                        (SIGNING_TIME, "signing-time"), (PROTECTION, "algorithm-protection")])
def test_an_attribute_without_a_value(lint, signed, kind, name):
    assert rules(lint(with_attribute(signed_attrs(signed), kind))) == [name + ".values"]


@pytest.mark.parametrize("command, tag", [("mac", 0xA3), ("encrypt", 0xA1)])
def test_no_attribute_of_the_cms_is_unauthenticated_or_unprotected(cmskit, lint, content, command, tag):
    kinds = {CONTENT_TYPE: "content-type", MESSAGE_DIGEST: "message-digest", SIGNING_TIME: "signing-time",
             COUNTERSIGNATURE: "countersignature", PROTECTION: "algorithm-protection"}
    body = structure(cmskit(command, "content", KEK).stdout)
    message = extended(body, encode(tag, *(attribute(kind, NULL) for kind in kinds)))
    assert rules(lint(message)) == [name + ".placement" for name in kinds.values()]
    assert rules(lint(extended(body, encode(tag)))) == ["attributes.empty"]


@pytest.mark.parametrize("tag, text, expected", [
    (0x17, "491231235959Z", []), (0x17, "500101000000Z", []),
    (0x18, "19491231235959Z", []), (0x18, "20500101000000Z", []),
    (0x18, "19500101000000Z", ["utc-time"]), (0x18, "20491231235959Z", ["utc-time"]),
    (0x17, "260101120000+0000", ["zulu"]), (0x18, "20600101120000", ["zulu"]),
    (0x17, "2601011200Z", ["seconds"]), (0x18, "2060010112Z", ["seconds"]),
    (0x18, "20600101120000,25Z", ["fraction"]), (0x18, "20600101240000Z", ["midnight"]),
    (0x18, "202601011200.5-0130", ["utc-time", "zulu", "seconds", "fraction"]),
])
def test_forms_of_the_signing_time(lint, signed, tag, text, expected):
    message = with_attribute(signed_attrs(signed), SIGNING_TIME, encode(tag, text.encode()))
    assert rules(lint(message)) == ["signing-time." + name for name in expected]


NOT_DER_TIMES = [(0x17, b"2601011200Z"), (0x17, b"260101120000+0000"), (0x18, b"20260101120000"),
                 (0x18, b"20260101120000.50Z"), (0x18, b"20260101120000,5Z"), (0x18, b"20260101240000Z")]


@pytest.mark.parametrize("value", ["2403040141", "04810141", "308005000000", "010101", "02020001",
                                   "3106020102020101", "03020101",
                                   *(encode(tag, text).hex() for tag, text in NOT_DER_TIMES)])
def test_an_unknown_value_needs_der_only_where_it_is_signed(lint, signed, value):
    value = bytes.fromhex(value)
    assert rules(lint(with_attribute(signed_attrs(signed), EXAMPLE, value))) == ["signed-attrs.der"]
    assert lint(extended(signers(signed)[0], encode(0xA1, attribute(EXAMPLE, value))), least="notice") == []


def test_a_time_in_der_may_stand_in_any_signed_attribute(lint, signed):
    times = [encode(0x17, b"260101000000Z"), encode(0x18, b"20260101120000Z"),
             encode(0x18, b"20260101120000.05Z")]
    assert lint(with_attribute(signed_attrs(signed), EXAMPLE, encode(0x30, *times))) == []


def test_the_values_of_a_signed_attribute_are_sorted_by_their_encodings(lint, signed):
    """By its tag a SEQUENCE comes before a PrintableString, but attrValues is a SET OF."""
    attributes, sequence, string = signed_attrs(signed), encode(0x30), encode(0x13, b"A")
    assert rules(lint(with_attribute(attributes, EXAMPLE, sequence, string))) == ["signed-attrs.der"]
    assert lint(with_attribute(attributes, EXAMPLE, string, sequence)) == []


def test_the_set_of_signed_attributes_needs_a_shortest_definite_length(lint, signed):
    attributes = signed_attrs(signed)
    for form in (b"\xa0\x80%s\0\0", b"\xa0\x82" + len(attributes.contents).to_bytes(2, "big") + b"%s"):
        message = replaced(attributes, form.replace(b"%s", attributes.contents))
        assert rules(lint(message)) == ["signed-attrs.der"]


def test_a_set_in_the_order_of_its_tags_may_be_der(lint, signed):
    """X.690 10.3: a SET, unlike a SET OF, has [0] before [1] although a0 is more than 81."""
    assert lint(with_attribute(signed_attrs(signed), EXAMPLE, bytes.fromhex("3105a000810100"))) == []


def test_algorithm_protection_is_compared_modulo_encoding(cmskit, lint, keys, content, signed):
    def protected(message, digest, *signature):
        value = encode(0x30, encode(0x30, *digest), encode(0xA1, *signature))
        return rules(lint(with_attribute(signed_attrs(message), PROTECTION, value)))

    assert protected(signed, [SHA256, NULL], RSA_SHA256) == []
    assert protected(signed, [SHA256, b"\x02\x01\x00"], RSA_SHA256, NULL) == ["algorithm-protection.match"]
    assert protected(signed, [SHA256], PSS) == ["algorithm-protection.match"]
    pss = cmskit("sign", "content", keys.rsa.signer, "--pss").stdout
    fields = [field.encoding for field in signers(pss)[0][4][1].members]
    assert protected(pss, [SHA256], PSS, encode(0x30, *fields, bytes.fromhex("a303020101"))) == []
    assert protected(pss, [SHA256], PSS, encode(0x30, *fields[:2])) == ["algorithm-protection.match"]


@pytest.mark.parametrize("parameters", [NULL, bytes.fromhex("3005a303020102"),
                                        bytes.fromhex("3005a2030201ff")])
def test_unusable_pss_parameters(cmskit, lint, keys, content, parameters):
    message = cmskit("sign", "content", keys.rsa.signer, "--pss", "--no-attributes").stdout
    assert rules(lint(replaced(signers(message)[0][3][1], parameters))) == ["signature.pss-parameters"]


@pytest.mark.parametrize("cipher, parameters, expected", [
    ("aes256", encode(0x04, bytes(15)), ["cipher.aes-parameters"]),
    ("des3", NULL, ["cipher.des3-parameters"]),
    ("rc2-128", encode(0x04, bytes(8)), ["cipher.rc2-parameters"]),
    ("rc2-128", encode(0x30, b"\x02\x01\xa0", encode(0x04, bytes(8))), ["cipher.rc2-parameters"]),
    ("rc2-128", encode(0x30, b"\x02\x02\x00\x3a", encode(0x04, bytes(8))), ["integer.padded"]),
    ("aes256-gcm", encode(0x30, encode(0x04, bytes(16)), b"\x02\x01\x10"), ["cipher.gcm-nonce"]),
    ("aes256-gcm", encode(0x30, encode(0x04), b"\x02\x01\x10"), ["cipher.gcm-parameters"]),
    ("aes256-gcm", encode(0x30, encode(0x04, bytes(12)), b"\x02\x01\x08"), ["cipher.gcm-parameters"]),
    ("aes256-gcm", encode(0x30, encode(0x04, bytes(12))), ["auth-enveloped.tag-size"]),
])
def test_parameters_of_the_content_cipher(cmskit, lint, keys, content, cipher, parameters, expected):
    message = cmskit("encrypt", "content", "--to", keys.rsa.crt, "--cipher", cipher).stdout
    assert rules(lint(replaced(structure(message)[2][1][1], parameters))) == expected


def test_empty_ciphertext_is_wrong_and_absent_ciphertext_is_not(cmskit, lint, content):
    ciphertext = structure(cmskit("encrypt", "content", KEK).stdout)[2][2]
    assert rules(lint(replaced(ciphertext, encode(0x80)))) == ["content.ciphertext-size"]
    assert lint(replaced(ciphertext, b"")) == []


def test_content_without_a_signer(lint, signed):
    message = replaced(structure(signed)[-1], encode(0x31))
    place = ("content.encapContentInfo.eContent", structure(message)[2][1].offset)
    assert lint(message) == [("signed.no-signers", *place)]
    assert lint(message, "--profile", "rfc2630") == [("signed.no-signers-advised", *place)]


def test_a_certificate_or_crl_of_no_known_kind_is_reported_and_passed_over(cmskit, lint, signed):
    certificates = structure(signed)[3]
    message = replaced(certificates, encode(0xA0, certificates.contents, encode(0xA7)) + encode(0xA1, NULL))
    assert [found[:2] for found in lint(message)] == [("certificate.syntax", "content.certificates[1]"),
                                                      ("crl.syntax", "content.crls[0]")]
    cmskit("verify", "--no-trust", stdin=message)


def test_what_is_only_unknown_or_unsorted_is_a_notice(cmskit, lint, keys, content):
    message = cmskit("sign", "content", keys.rsa.signer, "--certs", keys.ca.crt).stdout
    message = extended(structure(message)[1], encode(0x30, EXAMPLE, b"\x02\x01\x07"))
    certificates = structure(message)[3]
    message = replaced(certificates, encode(0xA0, *(each.encoding for each in certificates.members[::-1])))
    later = encode(0x30, b"\x02\x01\x09", NULL)
    unsigned = encode(0xA1, attribute(COUNTERSIGNATURE, later), attribute(EXAMPLE))
    message = extended(signers(message)[0], unsigned)
    assert lint(message) == []
    assert rules(lint(message, least="notice")) == ["algorithm.unknown", "certificates.order",
                                                    "signer.later-version", "attribute.no-value"]


def test_a_later_signer_may_come_with_a_later_version_of_signed_data(lint, signed):
    message = replaced(structure(signed)[0], b"\x02\x01\x09")
    assert rules(lint(message)) == ["signed.version"]
    assert lint(extended(structure(message)[-1], encode(0x30, b"\x02\x01\x09", NULL))) == []


@pytest.mark.parametrize("key, signature, expected", [
    ("p256", "01" * 64, ["signature.r-and-s"]), ("dsa", "01" * 40, ["signature.r-and-s"]),
    ("dsa", "3003020101", ["signature.r-and-s"]), ("dsa", "300602010102010100", ["signature.r-and-s"]),
    ("p256", "308106020101020101", ["signature.r-and-s"]), ("dsa", "308106020101020101", []),
    ("p256", "3006020101020101", []), ("rsa", "01" * 64, []),
])
def test_the_form_of_r_and_s_is_checked_without_a_certificate(cmskit, lint, keys, content, key, signature,
                                                              expected):
    message = cmskit("sign", "content", getattr(keys, key).signer, "--no-certs").stdout
    assert rules(lint(replaced(signers(message)[0][-1], encode(0x04, bytes.fromhex(signature))))) == expected


@pytest.mark.parametrize("key, part, encoding, expected", [
    ("rsa", "parameters", b"", ["certificate.key"]),
    ("rsa", "value", encode(0x03, b"\0", NULL), ["certificate.key"]),
    ("dsa", "parameters", NULL, ["certificate.key"]),
    ("dsa", "value", encode(0x03, b"\0", NULL), ["certificate.key"]),
    ("dsa", "parameters", b"", []), ("p256", "parameters", NULL, []),
])
def test_the_key_of_a_carried_certificate(cmskit, lint, keys, key, part, encoding, expected):
    info = structure(cmskit("bundle", "--certs", getattr(keys, key).crt).stdout).tagged(0xA0)[0][0][6]
    assert rules(lint(replaced(info[0][1] if part == "parameters" else info[1], encoding))) == expected


@pytest.mark.parametrize("command, way, algorithm, expected", [
    (["encrypt", KEK], (2, 1), SHA256, ["algorithm.kind"]), (["encrypt", KEK], (2, 1), AES_WRAP, []),
    (["mac", KEK, "--no-attributes"], (2,), SHA256, ["algorithm.kind"]),
    (["mac", KEK, "--no-attributes"], (2,), AES_CBC, []),
    (["digest"], (1,), AES_CBC, ["algorithm.kind"]), (["compress"], (1,), SHA256, ["algorithm.kind"]),
    (["compress"], (1,), EXAMPLE, []),
])
def test_an_algorithm_of_another_kind(cmskit, lint, content, command, way, algorithm, expected):
    element = structure(cmskit(command, "content").stdout)
    for index in way:
        element = element[index]
    assert rules(lint(replaced(element, encode(0x30, algorithm)))) == expected


def test_an_integer_within_parameters_has_no_padding(cmskit, lint, content):
    message = cmskit("encrypt", "content", "--password", "pass:x", "--iterations", 1000).stdout
    count = structure(message)[1][0][1][1][1]
    assert rules(lint(replaced(count, b"\x02\x03\x00\x03\xe8"))) == ["integer.padded"]
    message = cmskit("encrypt", "content", "--kek", "hex:" + "2a" * 16, "--kek-id", "01",
                     "--cipher", "rc2-128").stdout
    assert rules(lint(replaced(structure(message)[1][0][2][1], b"\x02\x02\x00\x3a"))) == ["integer.padded"]


def issuer_and_serial(cmskit, identity):
    fields = structure(cmskit("bundle", "--certs", identity.crt).stdout).tagged(0xA0)[0][0]
    return encode(0x30, fields[3].encoding, fields[1].encoding)


def test_the_certificate_that_a_recipient_names_is_checked_without_its_key(cmskit, lint, keys, content):
    ktri = structure(cmskit("encrypt", "content", "--to", keys.rsa.crt).stdout)[1][0]
    kari = structure(cmskit("encrypt", "content", "--to", keys.dh.crt, "--originator", keys.dh2.crt,
                            "--originator-key", keys.dh2.key).stdout)[2][0]
    for name, identity, path in ((ktri[1], keys.p256, "ktri.rid"), (kari[1][0], keys.rsa, "kari.originator"),
                                 (kari[-1][0][0], keys.p256, "kari.recipientEncryptedKeys[0].rid")):
        message = replaced(name, issuer_and_serial(cmskit, identity))
        assert lint(message) == []
        assert [found[:2] for found in lint(message, "--certs", identity.crt)] == [
            ("recipient.key-type", "content.recipientInfos[0]." + path)]


@pytest.mark.parametrize("usage, expected", [("digitalSignature", ["ktri.key-usage"]),
                                             ("keyEncipherment", [])])
def test_the_key_usage_of_a_recipient_is_checked_without_its_key(cmskit, openssl, lint, keys, content, usage,
                                                                 expected):
    openssl("req", "-x509", "-key", keys.rsa.key, "-subj", "/CN=R", "-addext", f"keyUsage={usage}",
            "-out", "crt")
    message = openssl("cms", "-encrypt", "-aes128", "-outform", "DER", "crt", stdin=content).stdout
    assert rules(lint(message, "--certs", "crt")) == expected


def test_a_fault_in_one_signer_spares_the_other(cmskit, keys, content):
    message = cmskit("sign", "content", keys.rsa.signer, keys.rsa2.signer).stdout
    message = replaced(find(signed_attrs(message), CONTENT_TYPE), b"")
    assert "content-type" in cmskit("verify", "--no-trust", stdin=message, status=1).stderr
    cmskit("verify", "--no-trust", "--any-signer", stdin=message)


@pytest.mark.parametrize("options, rule", [
    (["--attribute", "1.2.840.113549.1.9.3=" + DATA.hex()], "content-type.values"),
    (["--attribute", "1.2.840.113549.1.9.5=0500"], "signing-time.syntax"),
    (["--attribute", "2.999.1=010101"], "signed-attrs.der"),
    (["--unsigned-attribute", "1.2.840.113549.1.9.4=0400"], "message-digest.placement"),
    (["--no-attributes", "--content-type", "tst-info"], "signed-attrs.required"),
])
def test_the_writer_refuses_options_that_would_break_a_rule(cmskit, keys, content, options, rule):
    assert rule in cmskit.refuses(2, "sign", "content", keys.rsa.signer, options, "-o", "out")


@pytest.mark.parametrize("profile", ["rfc2630", "rfc3369", "rfc5652"])
def test_each_profile_writes_without_a_warning(cmskit, lint, keys, content, signed, profile):
    for command in (["sign", keys.rsa.signer, keys.p256.signer, keys.ed25519.signer],
                    ["sign", keys.dsa.signer, keys.rsa.signer, "--digest", "sha1", "--key-id"],
                    ["sign", keys.rsa.signer, "--digest", "md5"], ["sign", keys.rsa.signer, "--pss", "--ber"],
                    ["encrypt", KEK, "--to", keys.rsa.crt, "--to", keys.dh.crt], ["digest"], ["data"],
                    ["mac", KEK], ["mac", KEK, "--mac", "hmac-sha1", "--digest", "sha1"]):
        message = cmskit(command, "content", "--profile", profile).stdout
        assert lint(message, "--profile", profile, KEK) == [], command
