"""Each limit refuses by name before the work that it guards, and what is within the limits is read."""
import os
import resource
from itertools import product
from pathlib import Path
from subprocess import DEVNULL

import pytest

import shapes
from excesses import EXCESSES
from shapes import CONTENT, CREDENTIALS, MIB

OPEN = ["open", "--no-trust", *CREDENTIALS]
READERS = [OPEN, ["lint", *CREDENTIALS], ["inspect", "--full"], ["inspect", "--format", "json"],
           ["inspect", "--format", "xer"], ["convert", "--der"]]
UNLIMITED = [f"--limit={name}={2**40}" for name in ("depth", "layers", "members")]


def confine():
    """A sanitizer needs terabytes of addresses, and larger frames."""
    if not os.environ.get("CMSKIT_SANITIZED"):
        resource.setrlimit(resource.RLIMIT_AS, (256 * MIB, 256 * MIB))
        resource.setrlimit(resource.RLIMIT_STACK, (512 * 1024, 512 * 1024))


@pytest.fixture
def read(cmskit):
    def run(message, *words, **options):
        Path("message").write_bytes(message)
        try:
            return cmskit(*words, "message", preexec_fn=confine, **options)
        finally:
            os.remove("message")

    return run


# Done in full, most of these would take longer than the time after which the fixture gives up.
@pytest.mark.parametrize("excess", EXCESSES, ids=lambda excess: f"{excess.limit}: {excess.name}")
def test_a_message_past_a_limit_is_refused_by_its_name(read, excess):
    result = read(excess.make(), *OPEN, "-o", "-", status=3)
    assert f"the '{excess.limit}' limit" in result.stderr
    assert result.stdout == b""


# Eight elements lie around an attribute's value.
@pytest.mark.parametrize("limit, value, make", [
    ("depth", 128, lambda n: shapes.with_value(shapes.nested(n - 8))),
    ("layers", 32, shapes.digested_layers),
    ("layers", 32, shapes.compressed_layers),
    ("members", 20000, shapes.recipients),
    ("members", 20000, shapes.attributes),
    ("members", 20000, lambda n: shapes.with_value(shapes.NULL * n)),
    ("members", 50, shapes.signers),
    ("members", 50, lambda n: shapes.countersigners(n - 1)),
    ("members", 50, shapes.certificates),
])
def test_a_limit_admits_its_value_and_no_more(read, limit, value, make):
    options = [*OPEN, "-o", "-", f"--limit={limit}={value}"]
    assert read(make(value), *options).stdout == CONTENT
    assert f"'{limit}' limit" in read(make(value + 1), *options, status=3).stderr
    assert read(make(value + 1), *OPEN, "-o", "-", f"--limit={limit}={value + 1}").stdout == CONTENT


def test_metadata_is_every_byte_but_the_content(read):
    message = shapes.signers(3)
    size = len(message) - len(CONTENT)
    read(message, *OPEN, f"--limit=metadata={size}")
    assert "'metadata' limit" in read(message, *OPEN, f"--limit=metadata={size - 1}", status=3).stderr


def test_iterations_are_summed(read):
    message = shapes.passwords(3, 100)
    assert "wrong password" in read(message, *OPEN, "--limit=iterations=300", status=1).stderr
    assert "'iterations' limit" in read(message, *OPEN, "--limit=iterations=299", status=3).stderr


@pytest.mark.parametrize("make", [shapes.rsa_signers, shapes.dsa_signers])
def test_a_few_of_the_largest_keys_are_checked(read, make):
    assert "signer.signature" in read(make(3, 16384), *OPEN, status=1).stderr


def test_the_most_signers_are_read_under_the_cap(read):
    assert read(shapes.signers(20000), *OPEN, "-o", "-").stdout == CONTENT


def test_one_layer_of_compression_is_never_past_the_expansion_limit(read):
    content = bytes(8 * MIB)
    assert read(shapes.compressed_layers(1, content), *OPEN, "-o", "-").stdout == content
    assert read(shapes.compressed_layers(2, content), *OPEN, "-o", "-",
                "--limit=expansion=1000000").stdout == content


def test_a_limit_is_not_located_by_decoding_what_it_refused(read):
    message = shapes.signed(shapes.signer(name=shapes.tiny_name(MIB)))
    assert "(at content.signerInfos[0], " in read(message, *OPEN, "--limit=members=100", status=3).stderr


def test_elements_count_whether_they_are_taken_singly_or_a_field_at_once(read):
    """The rest of the message has fewer than 128."""
    def message(count, opening):
        values = (opening(shapes.NULL * (count // 64 - 1)) for _ in range(64))
        return shapes.signed(certs=shapes.certificate() + b"".join(values))

    for opening in shapes.seq, lambda members: b"\x30\x80" + members + bytes(2):
        read(message(65536 - 128, opening), *OPEN, "--limit=members=256")
        assert "256 elements" in read(message(65536, opening), *OPEN, "--limit=members=256", status=3).stderr


def test_findings_without_number_take_bounded_memory(read):
    findings = read(shapes.faulty_signers(19000), "lint", "--json", status=1).json()["findings"]
    assert "signer.version" in {finding["rule"] for finding in findings}


def test_one_long_member_among_many_is_sorted_under_the_cap(read):
    long, short = shapes.tlv(4, bytes(MIB)), shapes.NULL * 10000
    assert read(shapes.with_value(short + long), "convert", "--der").stdout == shapes.with_value(long + short)


@pytest.mark.parametrize("make, depths", [
    (shapes.countersignature_chain, (128, 3000)),
    (shapes.digested_layers, (128, 1000)),
    (lambda n: shapes.compressed_layers(n, level=0), (128, 1000)),
    (shapes.mime_parts, (128, 3000)),
    (lambda n: shapes.with_value(shapes.nested(n)), (30000,)),
    (lambda n: shapes.signed(certs=shapes.certificate() + shapes.nested(n)), (30000,)),
    (lambda n: shapes.content_info(shapes.DATA, b"\x24\x80" * n + bytes(2 * n)), (30000,)),
], ids=["countersignatures", "digested", "compressed", "MIME", "value", "certificate", "segments"])
def test_raised_limits_do_not_exhaust_the_stack(read, make, depths):
    for message, command in product(map(make, depths), READERS):
        assert read(message, *command, *UNLIMITED, status=None, stdout=DEVNULL).returncode in (0, 1, 3)


@pytest.mark.parametrize("make, limit", [(shapes.countersignature_chain, "depth"),
                                         (shapes.digested_layers, "layers")])
def test_nesting_has_a_bound_that_no_limit_lifts(read, make, limit):
    assert read(make(128), *OPEN, *UNLIMITED, status=None).returncode in (0, 1)
    assert f"past what the '{limit}' limit can allow" in read(make(129), *OPEN, *UNLIMITED, status=3).stderr
