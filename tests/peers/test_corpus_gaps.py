"""The valid cases of the corpus that no peer reads, each brought into a form that Bouncy Castle has."""
import hashlib
import json
from pathlib import Path

import pytest
from primitives import AES, Primitives, sequence, tagged_octets
from readers import ber, read_by

UNWRAPPED = ["enveloped-*-kari-*-rc2", "enveloped-*-kari-*-rc2-sha256", "authenticated-*-kekri-hmac-des3",
             "authenticated-*-kekri-hmac-aes", "enveloped-*-keywrap-sha256"]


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


@pytest.mark.parametrize("pattern", UNWRAPPED)
def test_a_wrap_that_no_peer_has(cmskit, openssl, keys, pattern):
    for case in made(cmskit, pattern):
        message = WithKeyWrap(openssl, case).readdress(Path(case["message"]).read_bytes(), keys.rsa.crt)
        content = Path(case["content"]).read_bytes()
        assert read_by("bouncycastle", case["op"], message, key=keys.rsa.key) == content


def test_detached_authenticated_data_holds_with_its_content_put_back(cmskit):
    for case in made(cmskit, "authenticated-*-detached-*rsa"):
        info, content = ber.parse(Path(case["message"]).read_bytes()), Path(case["content"]).read_bytes()
        encapsulated = [field for field in info[1][0].children if field.tag == ber.SEQUENCE][1]
        attached = sequence(encapsulated.value, tagged_octets(0, content))
        fields = [attached if field is encapsulated else field.encoding for field in info[1][0].children]
        message = sequence(info[0].encoding, ber.encode(ber.CONTEXT, sequence(*fields)))
        holder = {name: Path(case[name]) for name in ("key", "cert")}
        assert read_by("bouncycastle", "verify", message, **holder) == content
