"""The tarball, and the check of the ABI."""
import re
import shutil
import tarfile
from pathlib import Path

import pytest

from harness import ROOT, Program


def test_the_tarball_packs_itself_again_without_git():
    dist = Program(ROOT / "packaging/dist.sh")
    dist("cmskit-1", Path("first").resolve(), cwd=ROOT)
    with tarfile.open("first/cmskit-1.tar.gz") as tarball:
        names = tarball.getnames()
    assert {"cmskit-1/Makefile", "cmskit-1/LICENSE", "cmskit-1/generated/rfc5652/ContentInfo.c"} <= set(names)
    assert not [name for name in names if re.match(r"cmskit-1/(build|\.git)/", name)]
    Program("tar")("-xf", "first/cmskit-1.tar.gz")
    dist("cmskit-1", "build", cwd="cmskit-1")
    assert Path("cmskit-1/build/cmskit-1.tar.gz").read_bytes() == Path("first/cmskit-1.tar.gz").read_bytes()


# A library in miniature, on the real headers.
SOURCE = """#include <cmskit/cmskit.h>
#include "reader.h"
cmsk_status cmsk_reader_finish(cmsk_reader *reader, cmsk_error *error) { return error->status; }
const cmsk_layer *cmsk_reader_layer(const cmsk_reader *reader, size_t layer) { return &reader->layer; }
int cmsk_extra(cmsk_reader *reader, int number) { return number; }
"""


def abi(action, folder, status=0, flags=("-g",)):
    for name in ("libcmskit.so", "libcmskit-pki.so"):
        Program("gcc")("-Iinclude", flags, "-fPIC", "-shared", "library.c", "-o", f"build/{name}", cwd=folder)
    return Program(ROOT / "tools/abi.sh")(action, "build", cwd=folder, env={"CC": "gcc"}, status=status)


@pytest.fixture
def moved(peer):
    """A tree whose baseline was recorded under another path."""
    peer("abidiff", "abigail-tools")
    shutil.copytree(ROOT / "include", "first/include")
    shutil.copytree(ROOT / "abi", "first/abi")
    Path("first/build").mkdir()
    Path("first/reader.h").write_text("struct cmsk_reader { int hidden; cmsk_layer layer; };\n")
    Path("first/library.c").write_text(SOURCE)
    abi("record", "first")
    return Path("first").rename("second")


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_neither_the_path_nor_a_private_type_is_part_of_the_abi(moved):
    edit(moved / "reader.h", "int hidden;", "long hidden, more;")
    abi("check", moved)


@pytest.mark.parametrize("file, old, new, named", [
    ("include/cmskit/base.h", "path[256]", "path[512]", "path"),
    ("include/cmskit/base.h", "CMSK_ERR_IO = 6", "CMSK_ERR_IO = 9", "CMSK_ERR_IO"),
    ("include/cmskit/base.h", "CMSK_TIME_SIZE 32", "CMSK_TIME_SIZE 40", "cmsk_time_size"),
    ("include/cmskit/reader.h", "uint64_t content_size", "int64_t content_size", "content_size"),
    ("include/cmskit/reader.h", "STRICT = 1 << 3", "STRICT = 1 << 20", "CMSK_READ_STRICT"),
    ("library.c", "extra(cmsk_reader *reader, ", "extra(", "cmsk_extra"),
    ("library.c", "extra(cmsk_reader", "extra(cmsk_writer", "cmsk_writer"),
    ("library.c", "int number", "long number", "cmsk_extra"),
    ("library.c", "int cmsk_extra", "static int cmsk_extra", "cmsk_extra"),
    ("library.c", "int cmsk_extra", "void cmsk_added(void) {}\nint cmsk_extra", "cmsk_added"),
])
def test_a_changed_abi_fails_the_check(moved, file, old, new, named):
    edit(moved / file, old, new)
    assert named in abi("check", moved, status=1).text


def test_a_build_without_types_does_not_pass_for_an_unchanged_one(moved):
    assert "build with -g" in abi("check", moved, status=1, flags=()).stderr
