"""Measures how CPU time and peak memory grow with a message, and what it costs to refuse one past a limit.

usage: growth.py BUILD [--runs N] [PART...]      PART is growth or refusal; default: both
"""
import argparse
import os
import resource
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import shapes
from excesses import EXCESSES
from shapes import CREDENTIALS, KEYS, MIB

CAP = 256 * MIB
# Ten times the input may cost this many times as much: sorting and the caches add a little.
MOST_GROWTH = 15
UNTRUSTING = ["--no-trust", *CREDENTIALS]
TRUSTING = ["--trust", str(KEYS / "ca.crt")]
OTHER_COMMANDS = [["lint", *CREDENTIALS], ["inspect", "--full"], ["convert", "--der"]]


@dataclass
class Series:
    name: str
    make: Callable[[int], bytes]
    options: list[str]
    count: int = 1000
    status: int = 0


SERIES = [
    Series("signers", shapes.signers, TRUSTING),
    Series("countersigners", shapes.countersigners, TRUSTING),
    Series("recipients", shapes.recipients, UNTRUSTING),
    Series("certificates", shapes.certificates, TRUSTING),
    Series("attributes", shapes.attributes, UNTRUSTING),
    Series("values of one attribute", lambda n: shapes.with_value(shapes.NULL * n), UNTRUSTING),
    Series("signers, each with a certificate", shapes.signers_with_certificates, UNTRUSTING),
    Series("the same, all of them forged", shapes.signers_with_certificates, TRUSTING, status=1),
    Series("signers and namesakes of their issuer", shapes.signers_among_issuers, TRUSTING),
    Series("signers and certificates of one name", shapes.signers_among_namesakes, UNTRUSTING, status=1),
    Series("signers and CRLs", shapes.signers_with_crls, TRUSTING),
    Series("signers and digest algorithms", shapes.digest_algorithms, UNTRUSTING),
    Series("signers that break rules", shapes.faulty_signers, UNTRUSTING, status=1),
    Series("signers with a 16,384-bit RSA key", lambda n: shapes.rsa_signers(n, 16384), UNTRUSTING, 20, 1),
    Series("password recipients", lambda n: shapes.passwords(n, 1), UNTRUSTING, status=1),
    Series("one-byte segments", shapes.segments, UNTRUSTING, 100_000),
    Series("tiny elements in an attribute value", lambda n: shapes.with_value(shapes.seq(shapes.NULL * n)),
           UNTRUSTING, 100_000),
    Series("parts of a certificate's name",
           lambda n: shapes.signed(certs=shapes.certificate(subject=shapes.tiny_name(9 * n))),
           UNTRUSTING, 10_000),
]


@dataclass
class Cost:
    seconds: float
    mebibytes: float

    def __str__(self) -> str:
        return f"{self.seconds * 1e3:,.0f} ms, {self.mebibytes:.0f} MiB"


def confine() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(words: list[str], statuses: set[int], complaint: str) -> Cost:
    """A child of this process would count our memory in its peak, so time(1) stands in between."""
    before = children_seconds()
    done = subprocess.run(["/usr/bin/time", "-q", "-f", "%M", "-o", "peak", "cmskit", *words, "message"],
                          stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, preexec_fn=confine)
    if done.returncode not in statuses or complaint not in done.stderr:
        raise SystemExit(f"cmskit {' '.join(words)} gave status {done.returncode}: {done.stderr[-500:]}")
    return Cost(children_seconds() - before, int(Path("peak").read_text()) / 1024)


def measure(runs: int, words: list[str], statuses: set[int], complaint: str = "") -> Cost:
    costs = [run(words, statuses, complaint) for _ in range(runs)]
    return Cost(statistics.median(cost.seconds for cost in costs), max(cost.mebibytes for cost in costs))


def print_row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def print_head(*titles: str) -> None:
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))


def growth(runs: int) -> bool:
    """Each factor is the greater of those of time and memory."""
    print_head("a message with", "N", "open, N", "open, 10 N", "factor",
               *(f"factor of {words[0]}" for words in OTHER_COMMANDS))
    held = True
    for series in SERIES:
        costs = []
        for count in series.count, 10 * series.count:
            Path("message").write_bytes(series.make(count))
            costs.append([measure(runs, ["open", *series.options], {series.status}),
                          *(measure(runs, words, {0, 1}) for words in OTHER_COMMANDS)])
        factors = [max(many.seconds / few.seconds, many.mebibytes / few.mebibytes)
                   for few, many in zip(*costs)]
        print_row(series.name, f"{series.count:,}", costs[0][0], costs[1][0],
                  *(f"{factor:.1f}{'' if factor <= MOST_GROWTH else ' MISSED'}" for factor in factors))
        held &= max(factors) <= MOST_GROWTH
    return held


def refusal(runs: int) -> bool:
    print_head("limit", "passed by", "message, MiB", "refused in")
    held = True
    for excess in EXCESSES:
        size = Path("message").write_bytes(excess.make())
        cost = measure(runs, ["open", *UNTRUSTING], {3}, f"the '{excess.limit}' limit")
        print_row(excess.limit, excess.name, f"{size / MIB:.1f}",
                  f"{cost}{'' if cost.seconds <= 1 else ' MISSED'}")
        held &= cost.seconds <= 1
    return held


def main() -> None:
    parts = {part.__name__: part for part in (growth, refusal)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("build", type=Path)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("parts", nargs="*", default=list(parts))
    options = parser.parse_intermixed_args()
    os.environ["PATH"] = f"{options.build.resolve()}{os.pathsep}{os.environ['PATH']}"
    print(f"CPU time and peak memory under a cap of {CAP // MIB} MiB; medians of {options.runs} runs")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        if not all([parts[name](options.runs) for name in options.parts]):
            raise SystemExit(f"a factor is over {MOST_GROWTH}, or a refusal took over a second")


if __name__ == "__main__":
    main()
