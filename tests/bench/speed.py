"""Runs cmskit beside `openssl cms`, interleaved and on tmpfs, and prints medians, ratios and peak memory.

usage: speed.py BUILD [--runs N] [PART...]      PART is large, memory, small, lint or pipe; default: all
"""
import argparse
import filecmp
import os
import shlex
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

MIB = 1 << 20
KEYS = Path(__file__).resolve().parents[2] / "vectors/keys"
SIGNER = "--signer rsa.crt --key rsa.key"
SIGN = "openssl cms -binary -outform DER -sign -signer rsa.crt -inkey rsa.key -md sha256"
VERIFY = "openssl cms -binary -inform DER -verify -noverify -no-CAfile -no-CApath -no-CAstore"
ENCRYPT = "openssl cms -binary -outform DER -encrypt -recip rsa.crt"
DECRYPT = "openssl cms -binary -inform DER -decrypt -recip rsa.crt -inkey rsa.key"
DECRYPT_BACK = f"{DECRYPT} -in out -out back"
OPEN = "cmskit decrypt --cert rsa.crt --key rsa.key"


@dataclass
class Work:
    name: str
    ours: str
    theirs: str
    floor: str
    faster: float | None  # the target: this many times OpenSSL's speed
    near_floor: float | None = None  # the target: at most this many times the floor's time
    reader: str | None = None  # turns the output into the content, as "back"
    content: str = "content"


LARGE = [
    Work("verify attached BER", "cmskit verify --no-trust ber -o out", f"{VERIFY} -in ber -out out",
         "sha256", 6, 1.5),
    Work("verify attached DER", "cmskit verify --no-trust der -o out", f"{VERIFY} -in der -out out",
         "sha256", 4, 1.5),
    Work("verify detached", "cmskit verify --no-trust detached --content content",
         f"{VERIFY} -in detached -content content -out /dev/null", "sha256", 1, 1.15),
    Work("sign to DER", f"cmskit sign {SIGNER} content -o out", f"{SIGN} -nodetach -in content -out out",
         "sha256", 4, 1.5, f"{VERIFY} -in out -out back"),
    Work("sign as a stream", f"cmskit sign {SIGNER} --ber content -o out",
         f"{SIGN} -nodetach -stream -in content -out out", "sha256", 1, 1.5, f"{VERIFY} -in out -out back"),
    Work("sign detached", f"cmskit sign {SIGNER} --detached content -o out", f"{SIGN} -in content -out out",
         "sha256", 1, 1.15, f"{VERIFY} -in out -content content -out back"),
    Work("encrypt as a stream", "cmskit encrypt --to rsa.crt --ber content -o out",
         f"{ENCRYPT} -aes256 -stream -in content -out out", "cbc-encrypt", 1, None, DECRYPT_BACK),
    Work("decrypt", f"{OPEN} aes -o out", f"{DECRYPT} -in aes -out out", "cbc-decrypt", 6),
    Work("decrypt Triple-DES, 16 MiB", f"{OPEN} des3 -o out", f"{DECRYPT} -in des3 -out out",
         "des3-decrypt", 1.7, content="short"),
    Work("encrypt GCM as a stream", "cmskit encrypt --to rsa.crt --cipher aes256-gcm --ber content -o out",
         f"{ENCRYPT} -aes-256-gcm -stream -in content -out out", "gcm", None, None, DECRYPT_BACK),
    Work("decrypt GCM", f"{OPEN} gcm -o out", f"{DECRYPT} -in gcm -out out", "gcm", None),
]


def run(command: str, stdout: int = subprocess.PIPE) -> subprocess.CompletedProcess[bytes]:
    result = subprocess.run(shlex.split(command), stdin=subprocess.DEVNULL, stdout=stdout,
                            stderr=subprocess.PIPE)
    if result.returncode != 0:
        raise SystemExit(f"{command} failed: {result.stderr.decode(errors='replace')}")
    return result


def timed(command: str) -> float:
    Path("out").unlink(missing_ok=True)
    start = time.perf_counter()
    run(command, subprocess.DEVNULL)
    return time.perf_counter() - start


def medians(runs: int, *measures: Callable[[], float]) -> list[float]:
    """Takes the measures in turn, so that a change in the machine's load meets them all."""
    rounds = [[measure() for measure in measures] for _ in range(runs)]
    return [statistics.median(column) for column in zip(*rounds)]


def peak(command: str) -> float:
    Path("out").unlink(missing_ok=True)
    run(f"/usr/bin/time -f %M -o peak {command}")
    return int(Path("peak").read_text()) / 1024


def check_output(work: Work) -> None:
    if work.reader:
        run(work.reader)
    result = "back" if work.reader else "out"
    if " -o out" in work.ours and not filecmp.cmp(result, work.content, shallow=False):
        raise SystemExit(f"{work.name}: wrong output")
    filecmp.clear_cache()
    Path("back").unlink(missing_ok=True)


def judged(ratio: float, target: float | None, at_most: bool = False) -> str:
    if target is None:
        return f"{ratio:.2f}"
    held = ratio <= target if at_most else ratio >= target
    return f"{ratio:.2f} ({'≤' if at_most else '≥'} {target:g}{'' if held else ', MISSED'})"


def table(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def write_content(name: str, mebibytes: int) -> None:
    with open(name, "wb") as file:
        for _ in range(mebibytes):
            file.write(os.urandom(MIB))


def large(runs: int) -> None:
    write_content("content", 128)
    write_content("short", 16)
    for command in [f"{SIGN} -nodetach -stream -in content -out ber",
                    f"{SIGN} -nodetach -in content -out der",
                    f"{SIGN} -in content -out detached", f"{ENCRYPT} -aes256 -stream -in content -out aes",
                    f"{ENCRYPT} -des3 -stream -in short -out des3",
                    f"{ENCRYPT} -aes-256-gcm -stream -in content -out gcm"]:
        run(command)
    table("work, 128 MiB", "cmskit", "OpenSSL", "times OpenSSL's speed", "floor", "times the floor",
          "cmskit, MiB", "OpenSSL, MiB")
    for work in LARGE:
        peaks = []
        for command in work.ours, work.theirs:
            peaks.append(peak(command))
            check_output(work)
        our, their, floor = medians(runs, lambda: timed(work.ours), lambda: timed(work.theirs),
                                    lambda: float(run(f"floor {work.floor} {work.content}").stdout))
        row(work.name, f"{our * 1e3:.0f} ms", f"{their * 1e3:.0f} ms", judged(their / our, work.faster),
            f"{floor * 1e3:.0f} ms", judged(our / floor, work.near_floor, True), f"{peaks[0]:.1f}",
            f"{peaks[1]:.0f}")
    copy = medians(runs, lambda: timed("dd if=content of=out bs=256K"))[0]
    print(f"\nCopying the same bytes with dd takes {copy * 1e3:.0f} ms.")


def memory(_: int) -> None:
    steps = {
        "sign to DER": f"cmskit sign {SIGNER} content -o message",
        "verify DER": "cmskit verify --no-trust message -o out",
        "sign to PEM": f"cmskit sign {SIGNER} --pem --ber content -o message",
        "verify PEM": "cmskit verify --no-trust message -o out",
        "sign detached": f"cmskit sign {SIGNER} --detached content -o message",
        "verify detached": "cmskit verify --no-trust message --content content",
        "encrypt to BER": "cmskit encrypt --to rsa.crt --ber content -o message",
        "decrypt BER": f"{OPEN} message -o out",
        "encrypt GCM to PEM": "cmskit encrypt --to rsa.crt --cipher aes256-gcm --pem content -o message",
        "decrypt GCM from PEM": f"{OPEN} message -o out",
    }
    peaks: dict[str, list[float]] = {name: [] for name in steps}
    for size in 128, 1280:
        write_content("content", size)
        for name, command in steps.items():
            peaks[name].append(peak(command))
            if command.endswith("-o out"):
                check_output(Work(name, command, "", "", None))
    table("peak memory, MiB", "128 MiB", "1280 MiB")
    for name, values in peaks.items():
        row(name, *(judged(value, 16, True) for value in values))


def write_small_message(key: str) -> None:
    Path("content").write_bytes(os.urandom(1024))
    run(f"{SIGN.replace('rsa.', key + '.')} -nodetach -in content -out message")


def small(runs: int) -> None:
    table("small messages, 1 KiB", "cmskit", "OpenSSL", "times OpenSSL's speed")
    for name, key, words, target in [("parse and verify, RSA", "rsa", "verify message", 4),
                                     ("parse and verify, P-256", "p256", "verify message", None),
                                     ("sign, RSA", "rsa", "sign rsa.crt rsa.key", None),
                                     ("sign, P-256", "p256", "sign p256.crt p256.key", None)]:
        write_small_message(key)
        rates = [[float(rate) for rate in run(f"small {words}").stdout.split()] for _ in range(runs)]
        our, their = (statistics.median(column) for column in zip(*rates))
        row(f"{name}, in-process", f"{our:,.0f}/s", f"{their:,.0f}/s", judged(our / their, target))
    write_small_message("rsa")
    work = Work("", "cmskit verify --no-trust message -o out", f"{VERIFY} -in message -out out", "", 1.5)
    for command in work.ours, work.theirs:
        timed(command)
        check_output(work)
    our, their = medians(30 * runs, lambda: timed(work.ours), lambda: timed(work.theirs))
    row("verify, RSA, whole process", f"{our * 1e3:.2f} ms", f"{their * 1e3:.2f} ms",
        judged(their / our, work.faster))


def lint(runs: int) -> None:
    write_small_message("rsa")
    os.mkdir("many")
    for number in range(10_000):
        shutil.copyfile("message", f"many/{number}")
    if len(run("cmskit lint --json --jobs 2 many").stdout.splitlines()) != 10_000:
        raise SystemExit("lint: wrong output")
    one, two = medians(runs, lambda: timed("cmskit lint --jobs 1 many"),
                       lambda: timed("cmskit lint --jobs 2 many"))
    table("lint", "--jobs 1", "--jobs 2", "times as fast")
    row("10,000 small files", f"{one * 1e3:.0f} ms", f"{two * 1e3:.0f} ms", judged(one / two, 1.8))


def pipe(_: int) -> None:
    size = 5 << 30
    table("a pipe of 5 GiB", "time", "writer, MiB", "reader, MiB")
    for name, writer, reader in [("sign, verify", f"cmskit sign {SIGNER}", "cmskit verify --no-trust -o -"),
                                 ("encrypt, decrypt", "cmskit encrypt --to rsa.crt", OPEN)]:
        source = f"head -c {size} /dev/zero"
        script = (f"{source} | /usr/bin/time -f %M -o writer {writer} | "
                  f"/usr/bin/time -f %M -o reader {reader} --stream | cmp - <({source})")
        seconds = timed(f"bash -o pipefail -c {shlex.quote(script)}")
        row(name, f"{seconds:.1f} s",
            *(judged(int(Path(side).read_text()) / 1024, 16, True) for side in ("writer", "reader")))


def main() -> None:
    parts = {part.__name__: part for part in (large, memory, small, lint, pipe)}
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("build", type=Path)
    parser.add_argument("--runs", type=int, default=11)
    parser.add_argument("parts", nargs="*", default=list(parts))
    options = parser.parse_intermixed_args()
    build = options.build.resolve()
    os.environ["PATH"] = os.pathsep.join([str(build), str(build / "bench"), os.environ["PATH"]])
    peer = run("openssl version").stdout.decode().strip()
    print(f"{peer}; {os.cpu_count()} cores; medians of {options.runs} runs")
    for name in options.parts:
        with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
            os.chdir(folder)
            for key in "rsa.crt", "rsa.key", "p256.crt", "p256.key":
                shutil.copy(KEYS / key, key)
            parts[name](options.runs)
            os.chdir("/")


if __name__ == "__main__":
    main()
