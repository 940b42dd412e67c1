"""api_manual.py OUT COMMAND_PAGE HEADER...: writes a manual page for each public header, from its comments.

Each call also gets a link to its page. A declaration without a comment is an error. The pages take their date
from the command's page.
"""
import re
import sys
from pathlib import Path

COMMENT = re.compile(r"/\*(.*?)\*/\n?", re.DOTALL)
FUNCTION = re.compile(r"^(?:CMSK_API|static inline) ([^(]*?)(cmsk_\w+)\((.*?)\)(?:;|\n\{.*)$", re.M | re.S)
PLUMBING = re.compile(r"^(#include .*|#endif|#ifndef .*|#define CMSKIT_\w+_H|CMSK_\w+_DECLS)$\n?", re.M)


def page_name(header: Path) -> str:
    return "libcmskit" if header.stem == "cmskit" else f"cmskit-{header.stem}"


def escape(line: str) -> str:
    line = line.replace("\\", "\\e")
    return "\\&" + line if line.startswith((".", "'")) else line


def sentences(text: str) -> list[str]:
    """mdoc wants each sentence on a line of its own."""
    return [escape(part) for part in re.split(r"(?<=\.) (?=\S)", " ".join(text.split()))]


def paragraphs(comment: str) -> list[str]:
    return re.sub(r"^ \* ?", "", comment, flags=re.M).strip().split("\n\n")


def prose(paragraph: str) -> list[str]:
    if not paragraph.startswith("- "):
        return [".Pp", *sentences(paragraph)]
    items = re.split(r"^- ", paragraph, flags=re.M)[1:]
    return [".Bl -bullet", *(line for item in items for line in [".It", *sentences(item)]), ".El"]


def blocks(header: Path, text: str) -> list[tuple[str, str]]:
    """Each comment, with the declarations that follow it before a blank line."""
    if header.stem == "base":
        text = text[text.index("\nCMSK_BEGIN_DECLS\n"):]
    text = re.sub(r"\n\{\n.*?\n\}$", ";", text, flags=re.M | re.S)
    found = []
    for block in re.split(r"\n\n+(?=\S)", PLUMBING.sub("", text).strip()):
        comment = COMMENT.match(block)
        code = block[comment.end():] if comment else block
        if not block or re.search(r"cmsk_\w+_\(", code):
            continue
        if comment is None:
            sys.exit(f"{header}: this has no comment: {code.splitlines()[0]}")
        found.append((comment[1], code))
    return found


def entry(comment: str, code: str) -> list[str]:
    """Calls, types and constants as a tag, with their comment set in below."""
    text = [line for paragraph in paragraphs(comment) for line in prose(paragraph)]
    if not code:
        return text
    declarations = FUNCTION.sub(r"\2", code).strip().splitlines()
    lines = [".Pp"]
    if all(re.fullmatch(r"cmsk_\w+", name) for name in declarations):
        lines.append(" ,\n".join(f".Fn {name}" for name in declarations))
    else:
        lines = [".Bd -literal", *map(escape, code.replace("CMSK_API ", "").strip().splitlines()), ".Ed"]
    return [*lines, ".Bd -ragged -offset indent -compact", *text[1:], ".Ed"]


def synopsis(header: Path, functions: list[tuple[str, str, str]]) -> list[str]:
    lines = [".Sh SYNOPSIS", f".In cmskit/{header.name}"]
    for result, name, parameters in functions:
        arguments = re.split(r", (?![^(]*\))", " ".join(parameters.split()))
        lines += [f".Ft {result.strip()}", f".Fo {name}", *(f'.Fa "{each}"' for each in arguments), ".Fc"]
    package = "cmskit-pki" if header.stem == "pki" else "cmskit"
    return [*lines, ".Pp", ".Dl cc ... $(pkg-config --cflags --libs " + package + ")"]


def write_page(out: Path, date: str, header: Path, others: list[str]) -> None:
    name, text = page_name(header), header.read_text(encoding="utf-8")
    opening = COMMENT.match(text)
    if opening is None:
        sys.exit(f"{header}: it does not open with a comment")
    introduction = paragraphs(opening[1])
    summary = re.sub(r"^(lib)?cmskit\S*: ", "", sentences(introduction[0])[0]).rstrip(".")
    entries = blocks(header, text[opening.end():])
    functions = [function for _, code in entries for function in FUNCTION.findall(code)]
    description = [line for paragraph in introduction for line in prose(paragraph)][1:]
    description += [line for comment, code in entries for line in entry(comment, code)]
    names = [name, *(function[1] for function in functions)]
    lines = [date, f".Dt {name.upper()} 3", ".Os", ".Sh NAME", " ,\n".join(f".Nm {each}" for each in names),
             f".Nd {summary[0].lower()}{summary[1:]}", *synopsis(header, functions),
             ".Sh DESCRIPTION", *description,
             ".Sh SEE ALSO", " ,\n".join([".Xr cmskit 1", *(f".Xr {other} 3" for other in others)])]
    (out / f"{name}.3").write_text("\n".join(lines) + "\n", encoding="utf-8")
    for function in names[1:]:
        (out / f"{function}.3").symlink_to(f"{name}.3")


def main() -> None:
    out, command_page, *headers = map(Path, sys.argv[1:])
    date = next(line for line in command_page.read_text(encoding="utf-8").splitlines() if line[:3] == ".Dd")
    groups = sorted(page_name(header) for header in headers if header.stem != "cmskit")
    # The overview comes last: make takes it as the sign that all pages are there.
    for header in sorted(headers, key=page_name):
        write_page(out, date, header, groups if header.stem == "cmskit" else ["libcmskit"])


if __name__ == "__main__":
    main()
