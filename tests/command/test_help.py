"""The help, the manual page and the completion keep in step with the option table."""
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
CLI = ROOT / "src/cli"
TABLE = re.findall(r'^OPTION\((\w+),\s*"([\w-]+)"', (CLI / "options.def").read_text(), re.M)
COMMANDS = re.findall(r"^command\((\w+)", (CLI / "commands.def").read_text().lower(), re.M)
MANUAL = (ROOT / "man/cmskit.1").read_text()
SECTIONS = dict(re.findall(r"^\.Ss ([^\n]+)\n(.*?)(?=^\.S[sh] )", MANUAL, re.M | re.S))
# Their examples take long, and their own tests run them.
EXAMPLES_RUN_ELSEWHERE = {"corpus", "conform"}


def offered(cmskit, command):
    options = cmskit(command, "--help").text.split("Example:")[0]
    return set(re.findall(r"^  (?:-o, )?--([\w-]+)", options, re.M))


def items(text):
    return set(re.findall(r"Fl -([\w-]+)", " ".join(re.findall(r"^\.It .*", text, re.M))))


def documented(title, visited):
    visited.add(title)
    others = set(re.findall(r"^\.Sx ([\w ]*\w)", SECTIONS[title], re.M)) & set(SECTIONS) - visited
    return items(SECTIONS[title]).union(*(documented(other, visited) for other in others))


def complete(cmskit, *words):
    script = """source "$1"; COMP_WORDS=("${@:2}"); COMP_CWORD=$(($# - 2))
        _cmskit "$2" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}" """
    bash = type(cmskit)("bash")
    return set(bash("-c", script, "bash", ROOT / "completion/cmskit.bash", cmskit.path, words).text.split())


def test_version_is_that_of_the_header(cmskit):
    version = re.search(r'CMSK_VERSION "(.*)"', (ROOT / "include/cmskit/base.h").read_text())[1]
    assert cmskit("--version").text == f"cmskit {version}\n"


def test_overview_and_completion_list_every_command(cmskit):
    assert re.findall(r"^  ([a-z]+) ", cmskit("--help").text.split("Exit status")[0], re.M) == COMMANDS
    assert complete(cmskit, "") == {*COMMANDS, "--help", "--version"}


def test_every_row_of_the_table_is_offered_and_the_manual_has_no_other(cmskit):
    sources = "".join(path.read_text() for path in CLI.rglob("*.c"))
    listed = set(re.findall(r"OPT_(\w+)", "".join(re.findall(r"OPTION_LIST\([^)]*\)", sources))))
    names = {name for _, name in TABLE} - {"help"}
    assert {row for row, _ in TABLE} - listed == {"HELP"}
    assert set().union(*(offered(cmskit, command) for command in COMMANDS)) == names
    assert items(MANUAL) == names


@pytest.mark.parametrize("command", COMMANDS)
def test_manual_and_completion_have_the_options_of(cmskit, command):
    options = offered(cmskit, command)
    assert items(SECTIONS[f"cmskit {command}"]) <= options <= documented(f"cmskit {command}", set())
    assert complete(cmskit, command, "--") == {f"--{name}" for name in options | {"help"}}


def test_manual_names_every_choice(cmskit):
    texts = "".join(cmskit(command, "--help").text for command in COMMANDS)
    choices = set(" ".join(re.findall(r"^ {20,}\[([^]]*)\]", texts, re.M)).split())
    assert {"sha256", "aes128-gcm", "hmac-des3", "rfc2630", "ed25519"} <= choices
    assert choices <= set(" ".join(re.findall(r"^\..*\bCm (.*)", MANUAL, re.M)).split())


@pytest.mark.parametrize("words, wanted", [
    (["encrypt", "--cipher", "aes2"], {"aes256", "aes256-gcm"}),
    (["lint", "--profile", ""], {"rfc2630", "rfc3369", "rfc5652"}),
    (["decrypt", "--password", "f"], {"file:", "fd:"}),
    (["rules", "signer.versi"], {"signer.version"}),
    (["sign", "--violate", "signer.versi"], {"signer.version"}),
    (["sign", "--detached", "--pe"], {"--pem"}),
    (["sign", "-o", ""], set()),
])
def test_completion_of_values(cmskit, words, wanted):
    assert complete(cmskit, *words) == wanted


def test_examples_of_help_and_manual_work_in_order(cmskit):
    Path("report.pdf").write_bytes(b"%PDF")
    pages = [[]] + [[command] for command in COMMANDS if command not in EXAMPLES_RUN_ELSEWHERE]
    examples = [re.findall(r"^  (cmskit .*)", cmskit(page, "--help").text.split("Example:")[1], re.M)
                for page in pages]
    examples.append([line for line in re.findall(r"^cmskit .*", MANUAL, re.M)
                     if line.split()[1] not in EXAMPLES_RUN_ELSEWHERE])
    assert all(examples)
    script = f'cmskit() {{ "{cmskit.path}" "$@"; }}\n' + "\n".join(sum(examples, []))
    type(cmskit)("sh")("-exc", script, env={"PASSWORD": "secret"})
    assert Path("plain.pdf").read_bytes() == Path("checked.pdf").read_bytes() == b"%PDF"


def test_demo_shows_each_step(cmskit):
    shown = type(cmskit)(ROOT / "tools/demo.sh")(cmskit.path, "demo").text
    assert re.findall(r"^\$ cmskit (\w+)", shown, re.M) == ["keygen", "sign", "verify", "encrypt", "decrypt"]
    assert "signature good, trust good" in shown and "\nHello, CMS.\n" in shown


def test_manual_has_exactly_the_json_fields(cmskit, keys, signed):
    def fields(title):
        return set(re.findall(r"\w+", " ".join(re.findall(r"^\.It Va (.*)", SECTIONS[title], re.M))))

    result = cmskit("verify", "--json", "--trust", keys.p256.crt, stdin=signed + b"x", status=1).json()
    assert set(result) == fields("Result of verify and open")
    assert set(result["error"]) == fields("Error")
    assert set(result["layers"][0]) == fields("Layer")
    assert set(result["layers"][0]["signers"][0]) == fields("Signer")
    result = cmskit("lint", "--json", stdin=signed[:-1], status=3).json()
    assert set(result) == fields("Result of lint")
    assert set(result["findings"][0]) == fields("Finding")
    assert set(cmskit("rules", "--json").json()[0]) == fields("Rule")
