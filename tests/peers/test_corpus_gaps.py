"""A peer reads each valid case of the corpus: as it is, or else brought into a form that the peer has."""
import fnmatch
import hashlib
import json
from pathlib import Path

import pytest
from primitives import AES, Primitives, sequence, tagged_octets
from readers import ask, ber, read_by

UNWRAPPED = ["enveloped-*-kari-*-rc2", "enveloped-*-kari-*-rc2-sha256", "authenticated-*-kekri-hmac-des3",
             "authenticated-*-kekri-hmac-aes", "enveloped-*-keywrap-sha256"]
DETACHED = "authenticated-*-detached-*rsa"


class WithKeyWrap(Primitives):
    def pwri(self, info):
        """RFC 3565 2.5"""
        derivation = info[1][1]
        kek = hashlib.pbkdf2_hmac("sha256", self.fields["password"].encode(), derivation[0].value,
                                  derivation[1].integer(), 16)
        assert info[2][0].oid() == AES + "5"
        return self.unwrap(AES + "5", kek, info[3].value)


def made(cmskit, pattern):
    cmskit("corpus", "-o", ".", "--only", pattern)
    return json.loads(Path("cases.json").read_bytes())


def is_read_by(name, case):
    fields = {field: case[field] for field in ("password", "kek", "kek_id", "secret_key") if field in case}
    paths = ["key", "cert", "certs", "originator_cert", *(["content"] if case.get("detached") else [])]
    fields |= {field: Path(case[field]) for field in paths if field in case}
    answer = ask(name, case["op"], Path(case["message"]).read_bytes(), **fields)
    has_output = "content" in case and not case.get("detached")
    return answer["result"] == "accept" and (
        not has_output or answer["content"] == Path(case["content"]).read_bytes())


def test_all_but_the_known_gaps_are_read_as_they_are(cmskit):
    """Every algorithm has a valid case, so this shows a peer reading each of them too."""
    valid = [case for case in made(cmskit, "*") if case["expected"] == "accept"]
    unread = {case["id"] for case in valid
              if not is_read_by("bouncycastle", case) and not is_read_by("openssl", case)}
    assert unread == {name for gap in [*UNWRAPPED, DETACHED] for name in fnmatch.filter(unread, gap)}
    assert len(unread) < len(valid) / 10


@pytest.mark.parametrize("pattern", UNWRAPPED)
def test_a_wrap_that_no_peer_has(cmskit, openssl, keys, pattern):
    for case in made(cmskit, pattern):
        message = WithKeyWrap(openssl, case).readdress(Path(case["message"]).read_bytes(), keys.rsa.crt)
        content = Path(case["content"]).read_bytes()
        assert read_by("bouncycastle", case["op"], message, key=keys.rsa.key) == content


def test_detached_authenticated_data_holds_with_its_content_put_back(cmskit):
    for case in made(cmskit, DETACHED):
        info, content = ber.parse(Path(case["message"]).read_bytes()), Path(case["content"]).read_bytes()
        encapsulated = [field for field in info[1][0].children if field.tag == ber.SEQUENCE][1]
        attached = sequence(encapsulated.value, tagged_octets(0, content))
        fields = [attached if field is encapsulated else field.encoding for field in info[1][0].children]
        message = sequence(info[0].encoding, ber.encode(ber.CONTEXT, sequence(*fields)))
        holder = {name: Path(case[name]) for name in ("key", "cert")}
        assert read_by("bouncycastle", "verify", message, **holder) == content
