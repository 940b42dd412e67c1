"""Whom `verify` trusts. OpenSSL makes the certificates, the CRLs and the messages."""
import itertools
from dataclasses import dataclass
from pathlib import Path

import pytest

CA = "basicConstraints=critical,CA:true\nkeyUsage=keyCertSign,cRLSign\n"
SIGNER = "keyUsage=digitalSignature\n"
NO_KEY_IDS = "subjectKeyIdentifier=none\nauthorityKeyIdentifier=none\n"
CONFIG = """[ca]
default_ca=this
[this]
database=index
new_certs_dir=.
serial=serial
policy=any
[any]
[acme]
O=Acme
[unit]
O=Acme
OU=Big Unit
[extensions]
"""


@dataclass
class Party:
    crt: str
    key: str
    serial: int


class Pki:
    """Certificates are valid from 2020 to 2090 unless said otherwise."""

    def __init__(self, openssl):
        self.openssl, self.serials = openssl, itertools.count(16)

    def ca(self, *words, index="", extensions=""):
        Path("index").write_text(index)
        Path("config").write_text(CONFIG + extensions)
        self.openssl("ca", "-batch", "-config", "config", words)

    def issue(self, name, issuer=None, extensions=SIGNER, key=None, digest="sha256", start=2020, end=2090):
        serial = next(self.serials)
        party = Party(f"{serial}.crt", key or f"{serial}.key", serial)
        if key is None:
            self.openssl("genpkey", "-algorithm", "EC", "-pkeyopt", "group:P-256", "-out", party.key)
        subject = name if "=" in name else f"/CN={name}"
        self.openssl("req", "-new", "-key", party.key, "-subj", subject, "-out", "csr")
        Path("serial").write_text(f"{serial:02x}")
        self.ca("-in", "csr", "-out", party.crt, "-notext", "-preserveDN", "-md", digest,
                "-startdate", f"{start}0101000000Z", "-enddate", f"{end}0101000000Z",
                ["-cert", issuer.crt] if issuer else "-selfsign", "-keyfile", (issuer or party).key,
                ["-extensions", "extensions"] if extensions else [], extensions=extensions)
        return party

    def crl(self, issuer, *revoked, year=22):
        index = "".join(f"R\t490101000000Z\t{year}0101000000Z\t{party.serial:02X}\tunknown\t/CN=Any\n"
                        for party in revoked)
        name = f"{next(self.serials)}.crl"
        self.ca("-gencrl", "-cert", issuer.crt, "-keyfile", issuer.key, "-md", "sha256", "-crldays", 1,
                "-out", name, index=index)
        return name

    def sign(self, signer, *carried, options=()):
        return self.openssl("cms", "-sign", "-nodetach", "-outform", "DER", "-signer", signer.crt, "-inkey",
                            signer.key, ["-certfile", bundle(*carried)] if carried else [], options,
                            stdin=b"content").stdout


def bundle(*parties):
    name = "-".join(party.crt for party in parties)
    Path(name).write_text("".join(Path(party.crt).read_text() for party in parties))
    return name


@pytest.fixture
def pki(openssl):
    return Pki(openssl)


@pytest.fixture
def anchor(pki):
    return pki.issue("Root", None, CA)


@pytest.fixture
def trusts(cmskit):
    def run(message, anchors, *options):
        assert cmskit("verify", "--trust", anchors, "-o", "-", options, stdin=message).stdout == b"content"

    return run


@pytest.fixture
def refusal(cmskit):
    def run(message, anchors, *options):
        return cmskit.refuses(1, "verify", ["--trust", anchors] if anchors else [], "-o", "out", options,
                              stdin=message)

    return run


def test_intermediate_comes_from_the_message_or_an_option(pki, anchor, trusts, refusal):
    middle = pki.issue("Middle", anchor, CA)
    signer = pki.issue("Signer", middle)
    trusts(pki.sign(signer, middle), anchor.crt)
    trusts(pki.sign(signer), anchor.crt, "--certs", middle.crt)
    assert "issuer 'CN=Middle' is unknown" in refusal(pki.sign(signer), anchor.crt)


def test_anchor_may_be_an_intermediate_or_the_signer(pki, anchor, trusts):
    middle = pki.issue("Middle", anchor, CA)
    signer = pki.issue("Signer", middle)
    trusts(pki.sign(signer), middle.crt)
    trusts(pki.sign(signer), signer.crt)


def test_unknown_root_is_refused(pki, anchor, refusal):
    stranger = pki.issue("Stranger", None, CA)
    message = pki.sign(pki.issue("Signer", stranger), stranger)
    for anchors in (anchor.crt, None):
        line = refusal(message, anchors)
        assert "'CN=Stranger' is not a trusted root" in line and "--trust" in line


def test_root_given_as_a_certificate_is_not_trusted(pki, anchor, refusal):
    assert "not a trusted root" in refusal(pki.sign(pki.issue("Signer", anchor)), None, "--certs", anchor.crt)


@pytest.mark.parametrize("ids", ["", NO_KEY_IDS])
def test_impostor_root_is_refused(pki, anchor, refusal, ids):
    impostor = pki.issue("Root", None, CA + ids)
    message = pki.sign(pki.issue("Signer", impostor, SIGNER + ids), impostor)
    assert "another of that name" in refusal(message, anchor.crt)


@pytest.mark.parametrize("ids", ["", NO_KEY_IDS])
def test_real_issuer_is_found_beside_its_namesakes(pki, anchor, trusts, ids):
    impostor = pki.issue("Root", None, CA + ids)
    real = pki.issue("Middle", anchor, CA + ids)
    expired = pki.issue("Middle", anchor, CA + ids, key=real.key, end=2021)
    forged = pki.issue("Middle", impostor, CA + ids)
    message = pki.sign(pki.issue("Signer", real, SIGNER + ids), real)
    trusts(message, bundle(impostor, anchor), "--certs", bundle(forged, expired))


def test_ca_may_pass_to_a_new_key(pki, trusts):
    old = pki.issue("Root", None, "basicConstraints=CA:true,pathlen:0\n")
    new = pki.issue("Root", old, CA + "authorityKeyIdentifier=keyid:always\n")
    trusts(pki.sign(pki.issue("Signer", new), new), old.crt)


def test_validity_is_judged_at_the_time_given(pki, anchor, trusts, refusal):
    message = pki.sign(pki.issue("Signer", anchor, start=2021, end=2022))
    trusts(message, anchor.crt, "--at", "2021-01-01T00:00:00Z")
    trusts(message, anchor.crt, "--at", "2022-01-01T00:00:00Z")
    assert "'CN=Signer' expired at 2022-01-01" in refusal(message, anchor.crt)
    assert "expired" in refusal(message, anchor.crt, "--at", "2022-01-01T00:00:01Z")
    assert "not yet valid" in refusal(message, anchor.crt, "--at", "2020-12-31T23:59:59Z")


def test_claimed_signing_time_does_not_revive_a_certificate(cmskit, pki, anchor, refusal):
    signer = pki.issue("Signer", anchor, end=2022)
    message = cmskit("sign", "--signer", signer.crt, "--key", signer.key, "--signing-time", "2021-06-01")
    assert "expired" in refusal(message.stdout, anchor.crt)


def test_expired_issuer_is_refused(pki, anchor, refusal):
    middle = pki.issue("Middle", anchor, CA, end=2021)
    message = pki.sign(pki.issue("Signer", middle), middle)
    for anchors in (anchor, middle):
        assert "'CN=Middle' expired" in refusal(message, anchors.crt)


@pytest.mark.parametrize("extensions, words", [
    ("basicConstraints=CA:false\n", "'CN=Middle' is not a CA"),
    ("keyUsage=keyCertSign\n", "'CN=Middle' is not a CA"),
    ("", "'CN=Middle' is not a CA"),
    ("basicConstraints=CA:true\nkeyUsage=digitalSignature\n", "forbids signing certificates"),
    (CA + "1.2.3.4=critical,DER:0500\n", "critical extension that cmskit cannot honour: 1.2.3.4"),
    (CA + "policyConstraints=critical,requireExplicitPolicy:0\n", "2.5.29.36"),
])
def test_unfit_issuer_is_refused(pki, anchor, refusal, extensions, words):
    middle = pki.issue("Middle", anchor, extensions)
    message = pki.sign(pki.issue("Signer", middle), middle)
    for anchors in (anchor, middle):
        assert words in refusal(message, anchors.crt)


def test_version_1_root_may_issue(pki, trusts):
    old = pki.issue("Root", None, "")
    trusts(pki.sign(pki.issue("Signer", old, "")), old.crt)


def test_path_length_is_kept(pki, anchor, trusts, refusal):
    upper = pki.issue("Upper", anchor, "basicConstraints=CA:true,pathlen:0\n")
    lower = pki.issue("Lower", upper, CA)
    trusts(pki.sign(pki.issue("Signer", upper), upper), anchor.crt)
    assert "path length" in refusal(pki.sign(pki.issue("Signer", lower), upper, lower), anchor.crt)


def test_key_usage_must_allow_signing(pki, anchor, trusts, refusal):
    stamps = "keyUsage=nonRepudiation\nextendedKeyUsage=critical,timeStamping\n1.2.3.4=DER:0500\n"
    trusts(pki.sign(pki.issue("Signer", anchor, stamps)), anchor.crt)
    signer = pki.issue("Signer", anchor, "keyUsage=keyAgreement\n")
    for anchors in (anchor, signer):
        assert "key usage of 'CN=Signer' forbids signing" in refusal(pki.sign(signer), anchors.crt)


@pytest.mark.parametrize("constraint, inside, outside", [
    ("permitted;email:example.org", "email:a@EXAMPLE.org", "email:a@sub.example.org"),
    ("permitted;email:a@example.org", "email:a@example.org", "email:ba@example.org"),
    ("excluded;email:.example.org", "email:a@example.org", "email:a@sub.example.org"),
    ("permitted;email:example.org", "/CN=A/emailAddress=a@example.org", "/CN=A/emailAddress=a@example.com"),
    ("permitted;DNS:example.org", "DNS:www.example.org", "DNS:example.org,DNS:badexample.org"),
    ("permitted;IP:192.0.2.0/255.255.255.0", "IP:192.0.2.7", "IP:198.51.100.7"),
    ("permitted;dirName:acme", "/O=ACME/CN=A", "/O=Acme, Ltd/CN=A"),
    ("excluded;dirName:acme", "/CN=A/O=Acme", "dirName:acme"),
    ("permitted;dirName:unit", "/O=Acme/OU=Big Unit/CN=A", "/OU=Big Unit/O=Acme/CN=A"),
    ("permitted;dirName:unit", "/O=Acme/OU=Big Unit", "/O=Acme"),
    ("permitted;dirName:acme", "/O=Acme/CN=A", "/CN=A,O=Acme"),
    ("excluded;dirName:unit", "/O=Acme/OU=BigUnit/CN=A", "/O=Acme/OU= big  UNIT /CN=A"),
    ("excluded;dirName:unit", "dirName:acme", "dirName:unit"),
    ("permitted;URI:.example.org", "URI:https://a.example.org:8/x", "URI:https://example.com/a.example.org"),
    ("permitted;URI:example.org", "URI:https://example.org", "URI:https://example.org:1@example.com/"),
    ("excluded;URI:example.org", "URI:https://a.example.org", "URI:urn:example.org"),
    ("permitted;otherName:msUPN;UTF8:@example.org", "DNS:example.org", "otherName:msUPN;UTF8:a@example.com"),
    ("excluded;URI:example.org", "DNS:example.org", "URI:https://example.org/"),
])
def test_name_constraints_are_kept(pki, anchor, trusts, refusal, constraint, inside, outside):
    middle = pki.issue("Middle", anchor, f"{CA}nameConstraints=critical,{constraint}\n")

    def signed_as(name):
        subject, extensions = (name, SIGNER) if "=" in name else ("A", f"subjectAltName={name}\n")
        return pki.sign(pki.issue(subject, middle, extensions), middle)

    trusts(signed_as(inside), anchor.crt)
    assert "outside the name constraints of 'CN=Middle'" in refusal(signed_as(outside), anchor.crt)


def test_revoked_signer_is_refused_from_its_date(pki, anchor, trusts, refusal):
    signer, other = pki.issue("Signer", anchor), pki.issue("Other", anchor)
    crls = ["--crls", pki.crl(anchor, signer, year=24), "--crls", pki.crl(anchor, signer)]
    assert "'CN=Signer' was revoked at 2022-01-01" in refusal(pki.sign(signer), anchor.crt, crls)
    trusts(pki.sign(signer), anchor.crt, crls, "--at", "2021-12-31T23:59:59Z")
    trusts(pki.sign(other), anchor.crt, crls)


def test_crl_in_the_message_counts(cmskit, pki, anchor, refusal):
    signer = pki.issue("Signer", anchor)
    message = cmskit("sign", "--signer", signer.crt, "--key", signer.key, "--crls", pki.crl(anchor, signer))
    assert "revoked" in refusal(message.stdout, anchor.crt)


def test_revoked_intermediate_is_refused_even_as_an_anchor(pki, anchor, refusal):
    middle = pki.issue("Middle", anchor, CA)
    message = pki.sign(pki.issue("Signer", middle), middle)
    for anchors in (anchor.crt, bundle(middle, anchor)):
        assert "'CN=Middle' was revoked" in refusal(message, anchors, "--crls", pki.crl(anchor, middle))


def test_crl_from_anyone_else_does_not_count(pki, anchor, trusts):
    signer = pki.issue("Signer", anchor)
    for other in (pki.issue("Root", None, CA), pki.issue("Other", None, CA, key=anchor.key)):
        trusts(pki.sign(signer), anchor.crt, "--crls", pki.crl(other, signer))


def test_crl_under_another_key_of_the_issuer_counts(pki, anchor, trusts, refusal):
    middle = pki.issue("Middle", anchor, CA)
    signer = pki.issue("Signer", middle)
    message = pki.sign(signer, middle)
    for voucher in (middle, anchor):
        other = pki.issue("Middle", voucher, "keyUsage=cRLSign\n")
        options = ["--certs", other.crt, "--crls", pki.crl(other, signer)]
        assert "'CN=Signer' was revoked" in refusal(message, anchor.crt, options)
    for other in (pki.issue("Middle", pki.issue("Root", None, CA), CA), pki.issue("Middle", anchor, SIGNER)):
        trusts(message, anchor.crt, "--certs", other.crt, "--crls", pki.crl(other, signer))


def test_issuer_is_found_whatever_its_case_and_spacing(pki, anchor, trusts, refusal):
    middle = pki.issue("Middle CA", anchor, CA)
    alias = pki.issue("/CN= MIDDLE  ca ", anchor, CA, key=middle.key)
    signer = pki.issue("Signer", alias)
    trusts(pki.sign(signer, middle), anchor.crt)
    assert "revoked" in refusal(pki.sign(signer, middle), anchor.crt, "--crls", pki.crl(alias, signer))
    stranger = pki.issue("Signer", pki.issue("MiddleCA", anchor, CA, key=middle.key))
    assert "is unknown" in refusal(pki.sign(stranger, middle), anchor.crt)


def test_key_may_be_a_compressed_point(openssl, pki, keys, trusts):
    openssl("ec", "-in", keys.p256.key, "-conv_form", "compressed", "-out", "small.key")
    issuer = pki.issue("Root", None, CA, key="small.key")
    trusts(pki.sign(pki.issue("Signer", issuer, key="small.key")), issuer.crt)


@pytest.mark.parametrize("form", ["PEM", "DER"])
def test_certificates_and_crls_may_come_as_p7b(cmskit, openssl, pki, anchor, trusts, refusal, form):
    middle = pki.issue("Middle", anchor, CA)
    signer = pki.issue("Signer", middle)
    openssl("crl2pkcs7", "-nocrl", "-certfile", anchor.crt, "-outform", form, "-out", "root.p7b")
    openssl("crl2pkcs7", "-in", pki.crl(middle, signer), "-outform", form, "-out", "crl.p7b")
    openssl("crl2pkcs7", "-nocrl", "-certfile", bundle(middle, signer), "-outform", form, "-out", "chain.p7b")
    trusts(pki.sign(signer), "root.p7b", "--certs", "chain.p7b")
    trusts(cmskit("sign", "--signer", "chain.p7b", "--key", signer.key, stdin=b"content").stdout, anchor.crt)
    assert "revoked" in refusal(pki.sign(signer, middle), "root.p7b", "--crls", "crl.p7b")


def test_signed_message_is_no_file_of_anchors(cmskit, pki):
    Path("message").write_bytes(pki.sign(pki.issue("Signer")))
    assert "holds a CMS message" in cmskit.refuses(2, "verify", "message", "--trust", "message")


def test_weak_links_need_allow_weak(openssl, pki, anchor, trusts, refusal):
    openssl("genrsa", "-out", "short.key", 1024)
    short = pki.issue("Short", anchor, CA, key="short.key")
    for message, words in [
        (pki.sign(pki.issue("Signer", anchor), options=["-md", "sha1"]), "signature of 'CN=Signer' rests on"),
        (pki.sign(pki.issue("Signer", anchor, digest="sha1")), "'CN=Signer' is signed with sha1"),
        (pki.sign(pki.issue("Signer", anchor, key="short.key")), "1024"),
        (pki.sign(pki.issue("Signer", short), short), "'CN=Short' has a 1024-bit RSA key"),
    ]:
        line = refusal(message, anchor.crt)
        assert words in line and "--allow-weak" in line
        trusts(message, anchor.crt, "--allow-weak")


def test_digest_of_a_root_on_itself_does_not_matter(pki, trusts):
    old = pki.issue("Root", None, CA, digest="sha1")
    trusts(pki.sign(pki.issue("Signer", old)), old.crt)


@pytest.mark.parametrize("name", ["rsa", "dsa", "p384", "p521", "ed25519"])
def test_issuer_may_have_any_type_of_key(pki, keys, trusts, name):
    issuer = pki.issue("Root", None, CA, key=getattr(keys, name).key)
    trusts(pki.sign(pki.issue("Signer", issuer)), issuer.crt)


def test_any_signer_takes_one_that_is_trusted(pki, anchor, trusts, refusal):
    stranger = pki.issue("Stranger")
    message = pki.sign(pki.issue("Signer", anchor), options=["-signer", stranger.crt, "-inkey", stranger.key])
    assert "CN=Stranger" in refusal(message, anchor.crt)
    trusts(message, anchor.crt, "--any-signer")
