"""The codec of RFC 2630, with its own runtime, in one program with each form of libcmskit."""
import pytest

from harness import BUILD, Program

OID = "2.999.1"
PDU = b"\x30\x1e\x17\x0d260101000000Z\x17\x0d270101000000Z"  # a Validity
DER = ["cms", "-binary", "-inform", "DER"]


@pytest.fixture(params=["static", "shared"])
def stack(request, keys):
    program = Program(BUILD / "tests" / f"stack-{request.param}")
    return lambda verb, data, oid=OID, status=0: program(verb, keys.rsa.crt, keys.rsa.key, oid, stdin=data,
                                                         status=status)


@pytest.fixture
def signed(openssl, keys):
    return lambda content, signer=keys.rsa: openssl(
        "cms", "-sign", "-binary", "-nodetach", "-outform", "DER", "-econtent_type", OID,
        "-signer", signer.crt, "-inkey", signer.key, stdin=content).stdout


def refusal(stack, *arguments):
    result = stack(*arguments, status=1)
    assert result.stdout == b""
    return result.stderr


def test_openssl_verifies_a_signed_pdu(stack, openssl, keys):
    message = stack("sign", PDU).stdout
    assert openssl(DER, "-verify", "-CAfile", keys.ca.crt, stdin=message).stdout == PDU
    assert f"eContentType: undefined ({OID})" in openssl(DER, "-cmsout", "-print", stdin=message).text


def test_a_pdu_that_openssl_signed_is_read(stack, signed):
    assert stack("verify", signed(PDU)).stdout == PDU


def test_an_enveloped_pdu_is_read_by_openssl_and_by_the_stack(stack, openssl, keys):
    message = stack("encrypt", PDU).stdout
    assert openssl(DER, "-decrypt", "-inkey", keys.rsa.key, stdin=message).stdout == PDU
    assert stack("decrypt", message).stdout == PDU
    assert "not the expected content type 2.999.2" in refusal(stack, "decrypt", message, "2.999.2")


def test_a_pdu_that_openssl_enveloped_is_read(stack, openssl, keys):
    message = openssl("cms", "-encrypt", "-binary", "-aes128", "-outform", "DER", keys.rsa.crt,
                      stdin=PDU).stdout
    assert stack("decrypt", message, "1.2.840.113549.1.7.1").stdout == PDU


def test_another_content_type_or_signer_is_refused(stack, signed, keys):
    assert "2.999.1 is not the expected content type" in refusal(stack, "verify", signed(PDU), "2.999.10")
    assert "another signer" in refusal(stack, "verify", signed(PDU, keys.rsa2))


@pytest.mark.parametrize("content", [b"", PDU[:-1], PDU + b"\x00", b"\x05\x00"], ids=len)
def test_content_that_is_not_one_pdu_is_refused(stack, signed, content):
    assert "not one value of Validity" in refusal(stack, "verify", signed(content))


def test_a_digest_does_not_pass_for_a_signature(stack, cmskit):
    message = cmskit("digest", "--content-type", OID, stdin=PDU).stdout
    assert "a signer is required" in refusal(stack, "verify", message)


def test_the_content_type_must_be_under_the_signature(stack, openssl, keys):
    message = openssl("cms", "-sign", "-binary", "-nodetach", "-noattr", "-outform", "DER",
                      "-econtent_type", OID, "-signer", keys.rsa.crt, "-inkey", keys.rsa.key,
                      stdin=PDU).stdout
    assert "signedAttrs" in refusal(stack, "verify", message)
