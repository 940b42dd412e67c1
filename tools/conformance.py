"""Prints docs/conformance.md, from docs/conformance/*.tsv and the rules of the command given.

A row has the columns rfc (one number, or several that agree), section, level, requirement and covered.
covered is a list of rule:ID and test:FUNCTION, or "none: " and a reason. It fails if a row names a rule or
a test that does not exist, or if no row names some rule.
"""
import csv
import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
PROFILES = ["rfc2630", "rfc3369", "rfc5652"]
LEVELS = {"MUST", "SHOULD", "MAY", "ASN.1", "advice"}
TEST = re.compile(r"^(?:TEST\(|def (?=test_))(\w+)", re.MULTILINE)
INTRODUCTION = """\
# Conformance

Each requirement of the RFCs that cmskit implements, and what holds cmskit to it.

- A **rule** is something that a message can show. `cmskit lint` reports it, and `cmskit rules RULE`
  explains it.
- A **test** pins what the RFC asks of an implementation. Its link leads to the file that has it.
- The level is the RFC's own. "Must not" and "shall" count as MUST, "recommended" as SHOULD, and the
  lower-case words of RFC 2630 and of the security considerations as their capitals. ASN.1 marks what only the
  syntax demands, and advice what no RFC demands.

`make conformance` writes this page from the tables in [conformance/](conformance/), and `make check` fails if
the page is stale, names a rule or test that does not exist, or omits a rule.
"""


class Row(NamedTuple):
    rfc: str
    section: str
    level: str
    requirement: str
    covered: str


def read_rows(folder: Path) -> list[Row]:
    rows = []
    for path in sorted(folder.glob("*.tsv")):
        with path.open(newline="") as file:
            table = list(csv.reader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
            for number, cells in enumerate(table[1:], 2):
                if len(cells) != len(Row._fields) or not all(cells) or cells[2] not in LEVELS:
                    sys.exit(f"{path}:{number}: expected five cells, the third one of {sorted(LEVELS)}")
                rows += [Row(rfc, *cells[1:]) for rfc in cells[0].split()]
    return rows


def read_rules(command: str) -> dict[str, Any]:
    return {rule["rule"]: rule for profile in PROFILES for rule in
            json.loads(subprocess.check_output([command, "rules", "--json", "--profile", profile]))}


def find_tests(folder: Path) -> dict[str, Path]:
    return {name: path.relative_to(folder) for path in sorted(folder.rglob("*"), reverse=True)
            if path.suffix in (".c", ".py") for name in TEST.findall(path.read_text())}


def find_faults(rows: list[Row], rules: dict[str, Any], tests: dict[str, Path]) -> list[str]:
    named = {word for row in rows if not row.covered.startswith("none: ") for word in row.covered.split()}
    rule_words = {"rule:" + rule for rule in rules}
    unknown = named - rule_words - {"test:" + test for test in tests}
    return ([f"{word} does not exist" for word in sorted(unknown)] +
            [f"no requirement names {word}" for word in sorted(rule_words - named)])


def describe(covered: str, tests: dict[str, Path]) -> str:
    if covered.startswith("none: "):
        return "*None:* " + covered.removeprefix("none: ")
    words = [word.partition(":") for word in covered.split()]
    return ", ".join(f"`{name}`" if kind == "rule" else f"[{name}](../tests/{tests[name]})"
                     for kind, _, name in words)


def in_order(text: str) -> list[tuple[int, str]]:
    """Numbers by their value, and then names."""
    return [(int(part), "") if part.isdigit() else (sys.maxsize, part) for part in text.split(".")]


def render(rows: list[Row], tests: dict[str, Path]) -> str:
    lines = [INTRODUCTION, "| document | requirements | by a rule | by a test only | neither |",
             "| --- |" + " ---: |" * 4]
    documents = {f"RFC {rfc}" if rfc.isdigit() else rfc: [row for row in rows if row.rfc == rfc]
                 for rfc in sorted({row.rfc for row in rows}, key=in_order)}
    for title, own in documents.items():
        ruled = sum("rule:" in row.covered for row in own)
        neither = sum(row.covered.startswith("none: ") for row in own)
        anchor = title.lower().replace(" ", "-").replace(".", "")
        tested = len(own) - ruled - neither
        lines.append(f"| [{title}](#{anchor}) | {len(own)} | {ruled} | {tested} | {neither} |")
    for title, own in documents.items():
        lines += ["", f"## {title}", "", "| section | level | requirement | rule or test |",
                  "| --- " * 4 + "|"]
        lines += [f"| {row.section} | {row.level} | {row.requirement} | {describe(row.covered, tests)} |"
                  for row in sorted(own, key=lambda row: in_order(row.section))]
    return "\n".join(lines)


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit("usage: conformance.py CMSKIT [FOLDER-OF-TABLES]")
    rows = read_rows(Path(sys.argv[2]) if len(sys.argv) == 3 else ROOT / "docs/conformance")
    tests = find_tests(ROOT / "tests")
    faults = find_faults(rows, read_rules(sys.argv[1]), tests)
    if faults:
        sys.exit("\n".join(f"docs/conformance: {fault}" for fault in faults))
    print(render(rows, tests))


if __name__ == "__main__":
    main()
