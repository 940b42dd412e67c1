"""What `make install` puts in place, and the examples built against it."""
import os
import re
import shlex
import shutil

import pytest

from harness import BUILD, ROOT, Program

CONTENT = b"line one\nline two\r\n\x00" * 9000
CC = shlex.split(os.environ.get("CC", "cc"))
FLAGS = shlex.split(os.environ.get("CFLAGS", "") + " " + os.environ.get("LDFLAGS", ""))
STRICT = ["-Wall", "-Wextra", "-Wconversion", "-pedantic", "-Werror"]
HEADERS = sorted(path.name for path in (ROOT / "include/cmskit").glob("*.h"))


def make(*words, env=None, **options):
    return Program("make")(*words, env={"MAKEFLAGS": "", **(env or {})}, **options)


def make_here(*words, **options):
    """Takes the build as it is, whatever flags it was made with."""
    return make("-C", ROOT, "--old-file=all", f"BUILD={BUILD}", *words, **options)


def files(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*")
                  if path.is_symlink() or not path.is_dir())


def exported(library):
    flag = "--dynamic" if library.suffix == ".so" else "--extern-only"
    return set(Program("nm")(flag, "--defined-only", "--format=just-symbols", library).text.split())


class Installation:
    def __init__(self, prefix):
        self.prefix, self.lib = prefix, prefix / "lib"
        self.env = {"PKG_CONFIG_PATH": f"{self.lib}/pkgconfig", "LD_LIBRARY_PATH": str(self.lib)}
        make_here("install", f"PREFIX={prefix}")

    def pkg_config(self, *words):
        return shlex.split(Program("pkg-config")(*words, env=self.env).text)

    def example(self, name):
        program = self.prefix.parent / "examples" / name
        make("-C", self.prefix / "share/doc/cmskit/examples", f"OUT={program.parent}", program,
             "CPPFLAGS=-DCMSK_ASN1C_MAX_STACK=0" if os.environ.get("CMSKIT_SANITIZED") else [], env=self.env)
        return lambda *words, **options: Program(program)(*words, env=self.env, **options)


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    return Installation(tmp_path_factory.mktemp("install") / "prefix")


def verify_with(openssl, keys, message):
    return openssl("cms", "-verify", "-binary", "-inform", "DER", "-CAfile", keys.ca.crt,
                   stdin=message).stdout


def test_a_staged_installation_runs_and_uninstall_leaves_nothing(tmp_path, keys):
    stage, prefix = tmp_path / "a stage", tmp_path / "a stage/opt/cms kit"
    places = [f"DESTDIR={stage}", "PREFIX=/opt/cms kit", "LIBDIR=/opt/cms kit/lib64"]
    make_here("install", places, umask=0o077)
    make_here("install", places)
    assert {"bin/cmskit", "lib64/libcmskit.so.0", "include/cmskit/cmskit.h", "share/man/man1/cmskit.1",
            "share/bash-completion/completions/cmskit", "share/cmskit/adapters/java/Main.java",
            "share/doc/cmskit/NOTICE"} <= set(files(prefix))
    assert all(path.stat().st_mode & 0o044 == 0o044 for path in prefix.rglob("*"))
    flags = Program("pkg-config")("--libs", "cmskit", env={"PKG_CONFIG_PATH": f"{prefix}/lib64/pkgconfig"})
    assert shlex.split(flags.text) == ["-L/opt/cms kit/lib64", "-lcmskit"]

    command = Program(prefix / "bin/cmskit")
    message = command("sign", keys.p256.signer, stdin=b"hello").stdout
    assert command("verify", "--trust", keys.ca.crt, "-o", "-", stdin=message).stdout == b"hello"
    Program(prefix / "share/cmskit/adapters/openssl.py")(env={"PYTHONDONTWRITEBYTECODE": ""})

    (prefix / "bin/other").touch()
    make_here("uninstall", places)
    assert files(prefix) == ["bin/other"]
    assert not list(prefix.rglob("*cmskit*"))


def test_a_relative_prefix_is_refused():
    assert "not an absolute path" in make_here("install", "PREFIX=here", status=2).stderr


@pytest.mark.parametrize("suffix", [".a", ".so"])
def test_the_libraries_export_just_what_the_headers_declare(installed, suffix):
    declared = {name: set(re.findall(r"^CMSK_API [^(]*\b(cmsk_\w+)\(", path.read_text(), re.M))
                for name in HEADERS for path in [installed.prefix / "include/cmskit" / name]}
    assert exported(installed.lib / f"libcmskit-pki{suffix}") == declared.pop("pki.h")
    assert exported(installed.lib / f"libcmskit{suffix}") == set().union(*declared.values())


@pytest.mark.parametrize("name", ["libcmskit", "libcmskit-pki", "libcmskit-asn1"])
def test_a_shared_library_has_a_soname_and_only_pki_needs_gnutls(installed, name):
    dynamic = Program("readelf")("--dynamic", installed.lib / f"{name}.so", env={"LC_ALL": "C"}).text
    assert f"soname: [{name}.so.0]" in dynamic
    assert ("libgnutls" in dynamic) == (name == "libcmskit-pki")
    assert "libcrypto" not in dynamic


def test_every_exported_function_has_a_manual_page(installed):
    for name in exported(installed.lib / "libcmskit.so") | exported(installed.lib / "libcmskit-pki.so"):
        assert f".Fo {name}\n" in (installed.prefix / f"share/man/man3/{name}.3").read_text()


@pytest.mark.parametrize("compiler", [["gcc", "-xc", "-std=c99"], ["g++", "-xc++", "-std=c++11"]], ids=str)
def test_each_public_header_compiles_alone(installed, compiler):
    for name in HEADERS:
        runtime = ["-D_DEFAULT_SOURCE", "-isystem", installed.prefix / "include/cmskit/asn1"]
        used = Program(compiler[0])(compiler[1:], STRICT, installed.pkg_config("--cflags", "cmskit"),
                                    runtime if name == "asn1c.h" else [], "-fsyntax-only", "-H", "-",
                                    stdin=f"#include <cmskit/{name}>\n".encode()).stderr
        assert not re.search(r"/(nettle/|gnutls/|gmp\b)", used)


def test_cxx_links_and_sees_the_version_of_the_pc_file(installed):
    source = b"#include <cmskit/cmskit.h>\n#include <stdio.h>\nint main() { puts(cmsk_version()); }\n"
    Program(CC[0])(CC[1:], FLAGS, "-xc++", "-", installed.pkg_config("--cflags", "--libs", "cmskit"),
                   "-lstdc++", "-o", "version", stdin=source)
    version = Program("./version")(env=installed.env).text.split()
    assert version == installed.pkg_config("--modversion", "cmskit")


def test_every_call_tolerates_null_handles(installed):
    text = "".join((ROOT / "include/cmskit" / name).read_text() for name in HEADERS)
    handles = set(re.findall(r"^typedef struct (\w+) \1;", text, re.M))
    callbacks = set(re.findall(r"^typedef [\w ]+ (cmsk_\w+)\(", text, re.M))

    def argument(parameter):
        words = set(re.findall(r"\w+", parameter))
        if "**" not in parameter and (words & (handles | callbacks) or "*" not in parameter):
            return "0"
        return "memset(zeros, 0, sizeof zeros)" if "(*" not in parameter else "0"

    calls = [f'puts("{name}"); fflush(stdout); {name}({", ".join(map(argument, parameters.split(",")))});'
             for name, parameters in re.findall(r"^CMSK_API [^(]*\b(cmsk_\w+)\(([^;]*)\);", text, re.M)
             if handles & set(re.findall(r"\w+", parameters)) and "_new" not in name]
    source = ["#include <stdio.h>", "#include <string.h>", "#include <cmskit/cmskit.h>",
              "#include <cmskit/pki.h>", "static long zeros[512];", "int main(void) {", *calls, "}"]
    Program(CC[0])(CC[1:], FLAGS, "-xc", "-", installed.pkg_config("--cflags", "--libs", "cmskit-pki"),
                   "-o", "nulls", stdin="\n".join(source).encode())
    result = Program("./nulls")(env=installed.env, status=None)
    assert result.returncode == 0, f"{result.text.split()[-1]}: {result.stderr}"
    assert len(result.text.split()) == len(calls) > 100


def test_the_static_libraries_link_with_what_pkg_config_gives(installed, cmskit, keys, tmp_path):
    shutil.copytree(installed.lib, "static", ignore=shutil.ignore_patterns("*.so*"))
    for name, package in [("encrypt", "cmskit"), ("verify", "cmskit-pki")]:
        flags = installed.pkg_config(f"--define-variable=libdir={tmp_path}/static", "--static", "--cflags",
                                     "--libs", package)
        Program(CC[0])(CC[1:], FLAGS, ROOT / f"examples/{name}.c", flags, "-o", name)
    message = Program("./encrypt")(keys.rsa.crt, stdin=b"hello").stdout
    assert cmskit("decrypt", keys.rsa.recipient, stdin=message).stdout == b"hello"
    message = cmskit("sign", keys.p256.signer, stdin=b"hello").stdout
    assert Program("./verify")(keys.ca.crt, "-", stdin=message).stdout == b"hello"


@pytest.mark.parametrize("library", ["libcmskit.a", "libcmskit.so"])
def test_a_runtime_of_the_newer_shape_lives_beside_the_library(installed, keys, library):
    newer = ROOT / "tests/install/newer"
    Program(CC[0])(CC[1:], FLAGS, STRICT, "-std=c99", f"-I{newer}", f"-I{ROOT}/examples", newer / "stack.c",
                   installed.lib / library, installed.pkg_config("--static", "--cflags", "--libs", "cmskit"),
                   "-rdynamic", "-o", "stack")
    assert Program("./stack")(keys.rsa.crt, keys.rsa.key, env=installed.env).text == "42\n"


def test_the_verify_example_prints_only_what_a_trusted_signer_signed(installed, openssl, keys):
    verify = installed.example("verify")
    writes = ["cms", "-binary", "-outform", "DER"]
    message = openssl(writes, "-sign", "-nodetach", "-signer", keys.rsa.crt, "-inkey", keys.rsa.key,
                      stdin=CONTENT).stdout
    for form in ("DER", "PEM", "SMIME"):
        text = openssl("cms", "-cmsout", "-inform", "DER", "-outform", form, stdin=message).stdout
        assert verify(keys.ca.crt, "-", stdin=text).stdout == CONTENT
    changed = message.replace(b"line one", b"line 0ne", 1)
    digested = openssl(writes, "-digest_create", "-md", "sha256", stdin=CONTENT).stdout
    for anchor, bad in [(keys.ca.crt, changed), (keys.p256.crt, message), (keys.ca.crt, digested)]:
        result = verify(anchor, "-", stdin=bad, status=1)
        assert result.stderr and not result.stdout


def test_openssl_opens_what_the_encrypt_example_writes(installed, openssl, keys):
    message = installed.example("encrypt")(keys.rsa.crt, stdin=CONTENT).stdout
    assert openssl("cms", "-decrypt", "-binary", "-inform", "DER", "-inkey", keys.rsa.key,
                   stdin=message).stdout == CONTENT


def test_openssl_verifies_what_the_callback_example_signs(installed, openssl, keys):
    sign = installed.example("sign_callback")
    for signer in (keys.rsa, keys.p256):
        token = f"openssl pkeyutl -sign -inkey {shlex.quote(str(signer.key))} -pkeyopt digest:sha256"
        assert verify_with(openssl, keys, sign(signer.crt, token, stdin=CONTENT).stdout) == CONTENT
    assert sign(keys.rsa.crt, "false", stdin=CONTENT, status=1).stderr


def test_openssl_verifies_the_pdu_that_the_protocol_example_carries(installed, openssl, keys):
    orders = installed.example("orders")
    request = orders("send", keys.rsa.crt, keys.rsa.key, "tea", 12).stdout
    assert request[4:7] == bytes.fromhex("020101")
    assert verify_with(openssl, keys, request[7:]) == bytes.fromhex("3008 0c03746561 02010c")
    assert orders("receive", keys.ca.crt, stdin=request).text == "request 1: 12 of tea\n"
    assert not orders("receive", keys.ca.crt, stdin=request.replace(b"\x03tea", b"\x03gin"), status=1).stdout
    assert "breaks a constraint" in orders("send", keys.rsa.crt, keys.rsa.key, "tea", 1001, status=1).stderr
