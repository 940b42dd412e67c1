"""The commands lint and rules. The rules themselves are tested one by one elsewhere."""
import json
import os
from pathlib import Path

import pytest

from der import signers, structure

KEK = ["--kek", "hex:" + "11" * 32, "--kek-id", "01"]


def lines(result):
    return [json.loads(line) for line in result.text.splitlines()]


def errors(line):
    return {finding["rule"] for finding in line["findings"] if finding["severity"] == "error"}


@pytest.fixture
def broken(signed):
    Path("broken").write_bytes(signers(signed)[0][0].flipped())


def test_clean_message(cmskit, signed):
    result = cmskit("lint", "signed")
    assert "1 file passed: 0 errors" in result.text and result.stderr == ""
    assert cmskit("lint", "--json", stdin=signed).json()["file"] == "-"


def test_finding_as_json_and_as_text(cmskit, signed, broken):
    offset = signers(signed)[0][0].offset
    line = cmskit("lint", "broken", "--json", status=1).json()
    assert (line["file"], line["profile"]) == ("broken", "rfc5652")
    finding = next(each for each in line["findings"] if each["rule"] == "signer.version")
    assert finding.items() >= {"severity": "error", "source": "RFC 5652", "section": "5.3",
                               "path": "content.signerInfos[0].version", "offset": offset}.items()
    assert (f"broken: error: {finding['message']} (at content.signerInfos[0].version, byte {offset}) "
            "[signer.version, RFC 5652 5.3]\n") in cmskit("lint", "broken", status=1).text
    assert "RFC 3369 5.3" in cmskit("lint", "broken", "--profile", "rfc3369", status=1).text


def test_all_findings_are_reported_and_each_can_be_ignored(cmskit, signed, broken):
    message = Path("broken").read_bytes().replace(b"dawn", b"dusk") + b"tail"
    rules = {"signer.version", "message-digest.value", "message.trailing-bytes"}
    assert errors(cmskit("lint", "--json", stdin=message, status=1).json()) == rules
    cmskit("lint", [["--ignore", rule] for rule in rules], stdin=message)


def test_fail_on_warning(cmskit, keys):
    for rule in cmskit("rules", "--json", "--profile", "rfc5652").json():
        made = rule["severity"] == "warning" and cmskit("sign", keys.rsa.signer, "--violate", rule["rule"],
                                                        status=None)
        if made and made.returncode == 0:
            assert ": warning: " in cmskit("lint", stdin=made.stdout).text
            cmskit("lint", "--fail-on-warning", stdin=made.stdout, status=1)
            return
    pytest.fail("no rule of severity warning can be broken in signed-data")


@pytest.mark.parametrize("message", [b"", b"hello", b"\x30\x80\x06\x09", b"-----BEGIN CMS-----\nMIAG"])
def test_undecodable_input_is_a_finding(cmskit, message):
    result = cmskit("lint", "--json", stdin=message, status=3)
    assert errors(result.json()) and result.stderr.count("\n") == 1
    assert result.json()["error"]["message"] in result.stderr


def test_credentials_and_content_reach_further(cmskit, keys, signed, broken):
    message = cmskit("encrypt", "broken", "--nest", KEK).stdout
    cmskit("lint", stdin=message)
    findings = cmskit("lint", "--json", KEK, stdin=message, status=1).json()["findings"]
    assert [(each["rule"], each["layer"]) for each in findings if each["severity"] == "error"] == [
        ("signer.version", 1)]
    message = structure(cmskit("mac", "content", KEK).stdout)[-1].flipped()
    assert errors(cmskit("lint", "--json", KEK, stdin=message, status=1).json()) == {"authenticated.mac"}
    message = cmskit("sign", "content", keys.rsa.signer, "--detached").stdout
    cmskit("lint", "--content", "content", stdin=message)
    cmskit("lint", "--content", "signed", stdin=message, status=1)


def test_directories_in_a_stable_order_whatever_the_jobs(cmskit, signed, broken):
    paths = [f"tree/{folder}/{number:02}" for folder in ("B", "a/deep", "c") for number in range(20)]
    for index, path in reversed(list(enumerate(paths))):
        os.makedirs(os.path.dirname(path), exist_ok=True)
        os.link("broken" if index % 7 == 0 else "signed", path)
    os.symlink("..", "tree/a/up")
    os.mkfifo("tree/pipe")
    one = cmskit("lint", "signed", "tree/", "--json", "--jobs", 1, status=1)
    assert [line["file"] for line in lines(one)] == ["signed", *paths]
    assert [line["file"] for line in lines(one) if errors(line)] == paths[::7]
    assert "9 of 61 files failed" in one.stderr
    assert cmskit("lint", "signed", "tree/", "--json", "--jobs", 8, status=1) == one


def test_one_bad_file_stops_nothing_and_the_worst_status_counts(cmskit, signed, broken):
    Path("cut").write_bytes(signed[:100])
    result = cmskit("lint", "--json", "missing", "broken", "signed", status=2)
    assert ["error" in line for line in lines(result)] == [True, False, False]
    assert "cannot read missing" in result.stderr
    assert len(lines(cmskit("lint", "--json", "cut", "missing", "broken", status=3))) == 3
    assert "cannot read missing" in cmskit.refuses(2, "lint", "missing")
    assert "--limit depth=N" in cmskit.refuses(3, "lint", "signed", "--limit", "depth=2")


def test_empty_directory_is_no_success(cmskit):
    assert "no file" in cmskit.refuses(2, "lint", ".")


def test_file_names_are_escaped(cmskit, broken):
    os.rename("broken", b"a\x1b\n\xff")
    assert cmskit("lint", b"a\x1b\n\xff", "--json", status=1).json()["file"] == "a\\x1b\\x0a\\xff"
    assert cmskit("lint", b"a\x1b\n\xff", status=1).text.startswith("a\\x1b\\x0a\\xff: ")


def test_rules_as_text_and_json(cmskit):
    rules = cmskit("rules", "--json").json()
    assert [line.split()[0] for line in cmskit("rules").text.splitlines()] == [rule["rule"] for rule in rules]
    by_id = {rule["rule"]: rule for rule in rules}
    assert by_id["signer.signature"]["fatal"] is True
    assert by_id["signer.version"].items() >= {"severity": "error", "source": "RFC 5652", "section": "5.3",
                                               "profiles": ["rfc2630", "rfc3369", "rfc5652"],
                                               "fatal": False}.items()
    old = cmskit("rules", "--json", "--profile", "rfc2630").json()
    assert [rule["rule"] for rule in old] == [rule["rule"] for rule in rules if "rfc2630" in rule["profiles"]]
    assert len(old) < len(rules)
    assert next(rule["source"] for rule in old if rule["rule"] == "signer.version") == "RFC 2630"


def test_one_rule_is_explained(cmskit):
    text = cmskit("rules", "signer.version").text
    assert "RFC 2630, section 5.3" in text and "RFC 5652, section 5.3" in text and "--strict" in text
    assert len(cmskit("rules", "signer.version", "--json").json()) == 1
