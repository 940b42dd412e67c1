"""cmskit reads what OpenSSL writes."""
import pytest
from readers import CONTENT, KEK_ID, PASSWORD, content_file

KEY = bytes(range(1, 33)).hex()
CIPHERS = {"des": 8, "des3": 24, "rc2-40-cbc": 5, "rc2-64-cbc": 8, "rc2-cbc": 16, "aes128": 16, "aes192": 24,
           "aes256": 32}
PSS = ["-keyopt", "rsa_padding_mode:pss"]
OAEP = ["-keyopt", "rsa_padding_mode:oaep"]
# OpenSSL 3.0 fails to write these with -stream.
DER_ONLY = pytest.mark.parametrize("write", [[]], ids=["der"], indirect=True)


@pytest.fixture(params=[[], ["-stream"]], ids=["der", "ber"])
def write(request, openssl):
    def run(*words, content=CONTENT):
        openssl("cms", "-provider", "default", "-provider", "legacy", "-binary", "-in", content_file(content),
                "-outform", "DER", "-out", "message", request.param, *words)
        return "message"

    return run


@pytest.fixture
def read(cmskit):
    return lambda *words: cmskit(*words, "-o", "-").stdout


def signer(identity):
    return ["-signer", identity.crt, "-inkey", identity.key]


def test_data(write, read):
    assert read("extract", write("-data_create")) == CONTENT


@pytest.mark.parametrize("digest", ["md5", "sha1", "sha256", "sha3-512"])
def test_digested_data(write, read, digest):
    assert read("verify", write("-digest_create", "-md", digest)) == CONTENT


@pytest.mark.parametrize("key, options", [
    *(("rsa", ["-md", digest]) for digest in "md5 sha1 sha224 sha256 sha384 sha512 sha3-256".split()),
    ("rsa", ["-noattr"]), ("rsa", ["-keyid"]), ("rsa", ["-econtent_type", "2.999.1"]),
    ("dsa", ["-md", "sha1"]), ("dsa", ["-md", "sha256", "-noattr"]),
    ("p256", []), ("p384", ["-md", "sha384"]), ("p521", ["-md", "sha512"]),
], ids=lambda value: value if isinstance(value, str) else " ".join(value))
def test_signed_data(write, read, keys, key, options):
    message = write("-sign", "-nodetach", signer(getattr(keys, key)), options)
    assert read("verify", message, "--no-trust") == CONTENT


@DER_ONLY
@pytest.mark.parametrize("options", [[], ["-keyopt", "rsa_pss_saltlen:0", "-keyopt", "rsa_mgf1_md:sha1"]])
def test_pss(write, read, keys, options):
    message = write("-sign", "-nodetach", signer(keys.rsa), PSS, options)
    assert read("verify", message, "--no-trust") == CONTENT


@DER_ONLY
def test_empty_content_with_two_signers(write, read, keys):
    message = write("-sign", "-nodetach", signer(keys.rsa), signer(keys.p256), content=b"")
    assert read("verify", message, "--no-trust") == b""


@pytest.mark.parametrize("options", [[], ["-noattr"]], ids=["attributes", "bare"])
def test_a_detached_signature(cmskit, openssl, keys, options):
    message = openssl("cms", "-sign", "-binary", "-in", content_file(), signer(keys.rsa), options, "-outform",
                      "DER").stdout
    cmskit("verify", "--no-trust", "--content", "content", stdin=message)
    cmskit("verify", "--no-trust", "--content", content_file(b"other"), stdin=message, status=1)


@pytest.mark.parametrize("cipher", CIPHERS)
def test_each_cipher(write, read, keys, cipher):
    key = KEY[:2 * CIPHERS[cipher]]
    message = write("-EncryptedData_encrypt", f"-{cipher}", "-secretkey", key)
    assert read("decrypt", message, "--secret-key", f"hex:{key}") == CONTENT
    assert read("decrypt", write("-encrypt", f"-{cipher}", keys.rsa.crt), keys.rsa.recipient) == CONTENT


@pytest.mark.parametrize("key, options", [
    ("rsa", ["-aes128", "-keyid"]), ("rsa", ["-aes256", *OAEP]), ("rsa", ["-aes-128-gcm"]),
    ("rsa", ["-aes256", *OAEP, "-keyopt", "rsa_oaep_md:sha384", "-keyopt", "rsa_oaep_label:0102"]),
    ("dh", ["-des3"]), ("dh", ["-aes192", "-keyid"]), ("p256", ["-des3"]), ("p256", ["-aes-256-gcm"]),
    ("p384", ["-aes256", "-keyopt", "ecdh_kdf_md:sha384"]),
    ("p521", ["-aes128", "-keyopt", "ecdh_cofactor_mode:1"]),
], ids=lambda value: value if isinstance(value, str) else " ".join(value))
def test_each_public_key_recipient(write, read, keys, key, options):
    identity = getattr(keys, key)
    message = write("-encrypt", "-recip", identity.crt, options)
    assert read("decrypt", message, identity.recipient) == CONTENT
    assert read("decrypt", message, "--key", identity.key) == CONTENT


@pytest.mark.parametrize("cipher", ["aes128", "aes192", "aes256"])
def test_a_shared_key(write, read, cipher):
    kek = KEY[:2 * CIPHERS[cipher]]
    message = write("-encrypt", f"-{cipher}", "-secretkey", kek, "-secretkeyid", KEK_ID)
    assert read("decrypt", message, "--kek", f"hex:{kek}", "--kek-id", KEK_ID) == CONTENT


@pytest.mark.parametrize("cipher", ["des", "des3", "rc2-cbc", "aes128", "aes256"])
def test_a_password(write, read, cipher):
    message = write("-encrypt", f"-{cipher}", "-pwri_password", PASSWORD)
    assert read("decrypt", message, "--password", f"pass:{PASSWORD}") == CONTENT
