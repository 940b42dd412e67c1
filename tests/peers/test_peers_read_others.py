"""The peers read cmskit's other content types, nested and converted messages, and test keys."""
from pathlib import Path
from types import SimpleNamespace

import pytest
from readers import CONTENT, KEK_ID, PASSWORD, ask, ber, content_file, holder, read_by

BOTH = ["openssl", "bouncycastle"]
KEY = bytes(range(1, 33)).hex()
SHARED = ["--kek", f"hex:{KEY}", "--kek-id", KEK_ID]
BY_PASSWORD = ["--password", f"pass:{PASSWORD}", "--iterations", 1000]
# OpenSSL 3.0 looks for authAttrs and unauthAttrs under the tags [2] and [3]; RFC 5083 2.1 has [1] and [2].
WITH_ATTRIBUTES = {"auth-enveloped": ["bouncycastle"]}
FORMS = pytest.mark.parametrize("form", [[], ["--ber"]], ids=["der", "ber"])


def assert_read(op, message, peers=BOTH, expected=CONTENT, **fields):
    for name in peers:
        assert read_by(name, op, message, **fields) == expected, name


@pytest.fixture
def kinds(keys):
    """For each content type: cmskit's command, the peers that have the type, and their operation."""
    return {
        "data": (["data"], BOTH, "extract"),
        "signed": (["sign", keys.p256.signer], BOTH, "verify"),
        "digested": (["digest"], BOTH, "verify"),
        "enveloped": (["encrypt", "--to", keys.rsa.crt], BOTH, "decrypt"),
        "auth-enveloped": (["encrypt", "--to", keys.rsa.crt, "--cipher", "aes256-gcm"], BOTH, "decrypt"),
        "encrypted": (["encrypt", "--secret-key", f"hex:{KEY}"], BOTH, "decrypt"),
        "authenticated": (["mac", "--to", keys.rsa.crt], ["bouncycastle"], "verify"),
        "compressed": (["compress"], ["bouncycastle"], "extract"),
    }


TYPES = "data signed digested enveloped auth-enveloped encrypted authenticated compressed".split()


@FORMS
@pytest.mark.parametrize("kind", TYPES)
def test_each_type_with_its_defaults(cmskit, keys, kinds, kind, form):
    command, peers, op = kinds[kind]
    for content in (b"", CONTENT[:16], CONTENT, CONTENT * 500):
        message = cmskit(command, content_file(content), form).stdout
        assert (message[1] == 0x80) == bool(form)
        assert_read(op, message, peers, content, secret_key=KEY, **holder(keys.rsa))


@pytest.mark.parametrize("kind", TYPES)
def test_each_type_converted_to_and_fro(cmskit, openssl, keys, kinds, kind):
    command, peers, op = kinds[kind]
    der = cmskit("convert", "--der", stdin=cmskit(command, stdin=CONTENT).stdout).stdout
    for message in (der, cmskit("convert", "--ber", stdin=der).stdout):
        assert_read(op, message, peers, secret_key=KEY, **holder(keys.rsa))
    pem = cmskit("convert", "--pem", stdin=der).stdout
    assert openssl("cms", "-cmsout", "-inform", "PEM", "-outform", "DER", stdin=pem).stdout == der


@pytest.mark.parametrize("outer", TYPES[1:])
def test_each_type_nested_in_each(cmskit, keys, kinds, outer):
    for inner in TYPES[1:]:
        Path("inner").write_bytes(cmskit(kinds[inner][0], content_file()).stdout)
        peers = [name for name in WITH_ATTRIBUTES.get(outer, kinds[outer][1]) if name in kinds[inner][1]]
        assert_read("open", cmskit(kinds[outer][0], "inner", "--nest").stdout, peers, secret_key=KEY,
                    **holder(keys.rsa))


def test_a_triple_wrapping_through_pipes(cmskit, keys):
    message = cmskit("sign", keys.rsa2.signer, stdin=CONTENT).stdout
    message = cmskit("encrypt", "--nest", "--to", keys.rsa.crt, stdin=message).stdout
    message = cmskit("sign", "--nest", keys.p256.signer, stdin=message).stdout
    assert_read("open", message, **holder(keys.rsa))


@pytest.mark.parametrize("name", ["nss", "gpgsm"])
@FORMS
def test_mail_clients_decrypt_the_defaults(cmskit, keys, name, form):
    message = cmskit("encrypt", content_file(), "--to", keys.rsa.crt, form).stdout
    assert_read("decrypt", message, [name], **holder(keys.rsa))


@pytest.mark.parametrize("command, peers, op", [("encrypt", BOTH, "decrypt"), ("mac", BOTH[1:], "verify")])
@pytest.mark.parametrize("by_key_id", [[], ["--key-id"]], ids=["issuer", "key-id"])
def test_each_recipient_of_a_mix_with_its_defaults(cmskit, keys, command, peers, op, by_key_id):
    holders = [keys.rsa, keys.rsa2, keys.dh, keys.p256, keys.p384, keys.p521]
    message = cmskit(command, content_file(), [["--to", each.crt] for each in holders], SHARED, BY_PASSWORD,
                     by_key_id).stdout
    for fields in [*map(holder, holders), {"kek": KEY, "kek_id": KEK_ID}, {"password": PASSWORD}]:
        assert_read(op, message, peers, **fields)


def test_a_password_with_the_default_iterations(cmskit):
    message = cmskit("encrypt", content_file(), "--password", f"pass:{PASSWORD}").stdout
    assert_read("decrypt", message, ["openssl"], password=PASSWORD)


@pytest.mark.parametrize("key", ["dh", "p256"])
def test_user_keying_material(cmskit, keys, key):
    identity = getattr(keys, key)
    message = cmskit("encrypt", content_file(), "--to", identity.crt, "--ukm", "5a" * 64).stdout
    assert b"\x5a" * 64 in message
    assert_read("decrypt", message, **holder(identity))


@pytest.mark.parametrize("to, sender", [("dh", "dh2"), ("p256", "p256b")])
def test_a_static_originator_by_key_id_with_its_certificate_inside(cmskit, keys, to, sender):
    to, sender = getattr(keys, to), getattr(keys, sender)
    message = cmskit("encrypt", content_file(), "--to", to.crt, "--originator", sender.crt,
                     "--originator-key", sender.key, "--key-id", "--certs", sender.crt).stdout
    assert_read("decrypt", message, ["bouncycastle"], **holder(to))


@FORMS
@pytest.mark.parametrize("kind", ["enveloped", "auth-enveloped", "encrypted"])
def test_unprotected_attributes(cmskit, keys, kinds, kind, form):
    message = cmskit(kinds[kind][0], content_file(), "--unprotected-attribute", "2.999.1=0500", form).stdout
    assert "2.999.1" in ber.parse(message).oids()
    assert_read("decrypt", message, WITH_ATTRIBUTES.get(kind, BOTH), secret_key=KEY, **holder(keys.rsa))


@pytest.mark.parametrize("cipher, size", [
    ("des", 8), ("des3", 24), ("rc2-40", 5), ("rc2-64", 8), ("rc2-128", 16), ("aes128", 16), ("aes192", 24),
    ("aes256", 32)])
def test_encrypted_data_under_each_cipher(cmskit, cipher, size):
    key = KEY[:2 * size]
    message = cmskit("encrypt", content_file(), "--secret-key", f"hex:{key}", "--cipher", cipher).stdout
    assert_read("decrypt", message, secret_key=key)


@pytest.mark.parametrize("digest", "md5 sha1 sha224 sha256 sha384 sha512 sha3-256 sha3-384 sha3-512".split())
def test_each_digest(cmskit, keys, digest):
    assert_read("verify", cmskit("digest", content_file(), "--digest", digest).stdout)
    message = cmskit("mac", "content", "--to", keys.rsa.crt, "--digest", digest).stdout
    assert_read("verify", message, ["bouncycastle"], **holder(keys.rsa))


@FORMS
def test_detached_digested_data(cmskit, form):
    message = cmskit("digest", content_file(), "--detached", form).stdout
    read_by("openssl", "verify", message, content=Path("content"))
    assert ask("openssl", "verify", message, content=content_file(b"other"))["result"] == "reject"


@FORMS
@pytest.mark.parametrize("options", [["--no-attributes"], ["--attribute", "2.999.1=0c026869"]], ids=" ".join)
def test_authenticated_attributes(cmskit, keys, options, form):
    message = cmskit("mac", content_file(), "--to", keys.rsa.crt, options, form).stdout
    assert_read("verify", message, ["bouncycastle"], **holder(keys.rsa))


def test_detached_authenticated_data_once_its_content_is_put_back(cmskit, keys):
    message = cmskit("mac", content_file(), "--to", keys.rsa.crt, "--detached").stdout
    layer = ber.Message(message)
    assert len(layer.content_info.children) == 1
    whole = ber.encode(ber.SEQUENCE, layer.content_info.value
                       + ber.encode(ber.CONTEXT, ber.encode(ber.OCTET_STRING, CONTENT)))
    body = ber.encode(ber.SEQUENCE, layer.body.value.replace(layer.content_info.encoding, whole))
    attached = ber.encode(ber.SEQUENCE, ber.parse(message)[0].encoding + ber.encode(ber.CONTEXT, body))
    assert_read("verify", attached, ["bouncycastle"], **holder(keys.rsa))


@pytest.mark.parametrize("profile", ["rfc2630", "rfc3369", "rfc5652"])
def test_each_profile_with_the_algorithms_of_its_day(cmskit, keys, profile):
    def write(*words):
        return cmskit(*words, content_file(), "--profile", profile).stdout

    signed = write("sign", keys.dsa.signer, "--digest", "sha1")
    assert_read("verify", signed)
    assert_read("verify", cmskit("countersign", keys.rsa.signer, "--digest", "md5", "--profile", profile,
                                 stdin=signed).stdout, BOTH if profile != "rfc2630" else ["openssl"])
    assert_read("verify", write("digest", "--digest", "sha1"))
    enveloped = write("encrypt", "--cipher", "des3", "--to", keys.rsa.crt, "--to", keys.dh.crt, BY_PASSWORD)
    for fields in (holder(keys.rsa), holder(keys.dh), {"password": PASSWORD}):
        assert_read("decrypt", enveloped, **fields)
    assert_read("verify", write("mac", "--mac", "hmac-sha1", "--digest", "sha1", "--to", keys.rsa.crt),
                ["bouncycastle"], **holder(keys.rsa))


@pytest.mark.parametrize("kind", ["rsa", "dsa", "dh", "p256", "p384", "p521", "ed25519"])
def test_generated_keys_and_certificates(cmskit, openssl, kind):
    cmskit("keygen", "--type", "p256", "--ca", "--name", "Test root", "-o", "root")
    cmskit("keygen", "--type", kind, ["--bits", 2048] if kind in ("rsa", "dsa", "dh") else [], "--name",
           "Test leaf", "--issuer", "root.crt", "--issuer-key", "root.key", "-o", "leaf")
    leaf = SimpleNamespace(key=Path("leaf.key"), crt=Path("leaf.crt"))
    openssl("verify", "-x509_strict", "-check_ss_sig", "-CAfile", "root.crt", leaf.crt)
    openssl("pkey", "-in", leaf.key, "-check", "-noout")
    assert (openssl("pkey", "-in", leaf.key, "-pubout").stdout
            == openssl("x509", "-in", leaf.crt, "-pubkey", "-noout").stdout)
    if kind != "dh":
        signed = cmskit("sign", content_file(), "--signer", leaf.crt, "--key", leaf.key, "--key-id").stdout
        assert_read("verify", signed, ["bouncycastle"] if kind == "ed25519" else BOTH)
    if kind not in ("dsa", "ed25519"):
        assert_read("decrypt", cmskit("encrypt", content_file(), "--to", leaf.crt).stdout, **holder(leaf))
