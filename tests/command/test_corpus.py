"""`cmskit corpus`, and the messages under vectors/. tests/testkit lints each case."""
import fnmatch
import hashlib
import json
import os
import re
import resource
import subprocess
from collections import Counter
from pathlib import Path

import pytest

FEW = ["--only", "data-size?"]


def files(folder):
    paths = filter(Path.is_file, Path(folder).rglob("*"))
    return {str(path.relative_to(folder)): path.read_bytes() for path in paths}


def cases(folder):
    return {case["id"]: case for case in json.loads(Path(folder, "cases.json").read_bytes())}


@pytest.fixture(scope="session")
def corpus(cmskit, tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole") / "corpus"
    cmskit("corpus", "-o", folder, env={"TZ": "UTC"})
    return folder


def assert_cmskit_passes(cmskit, folder):
    cmskit("conform", folder, "--adapter", "cmskit", "--jobs", 2, "--timeout", 60, "--report", "report.json",
           timeout=900)
    results = json.loads(Path("report.json").read_bytes())["results"]
    assert len(results) == len(cases(folder))
    assert [result for result in results if not result["passed"]] == []


def test_cmskit_passes_its_own_corpus(cmskit, corpus):
    assert_cmskit_passes(cmskit, corpus)


def test_the_messages_of_an_earlier_release_still_open(cmskit, root):
    folder = root / "vectors/messages"
    assert_cmskit_passes(cmskit, folder)
    assert {name.partition("-")[0] for name in cases(folder)} == {
        "data", "signed", "enveloped", "digested", "encrypted", "authenticated", "authenveloped",
        "compressed"}


def test_the_list_is_whole_and_cites_each_error(cmskit, corpus, root):
    listed = json.loads((corpus / "cases.json").read_bytes())
    counts = Counter(case["expected"] for case in listed)
    assert len(listed) == len(cases(corpus)) == len(os.listdir(corpus / "messages"))
    assert counts["accept"] >= 400 and counts["reject"] + counts["either"] >= 250
    rules = {rule["rule"]: rule for rule in cmskit("rules", "--json").json() if rule["severity"] == "error"}
    negative = [case for case in listed if case["expected"] != "accept"]
    assert {case["rule"] for case in negative} == set(rules)
    for case in negative:
        rule = rules[case["rule"]]
        assert case.get("profile", "rfc5652") in rule["profiles"]
        assert "profile" in case or (case["source"], case["section"]) == (rule["source"], rule["section"])
    for field in {field for case in listed for field in case}:
        assert f"`{field}`" in (corpus / "README.md").read_text()
        assert f"`{field}`" in (root / "docs/corpus.md").read_text()


def test_the_core_tier_has_no_later_algorithm(corpus):
    tiers = {name: case["tier"] for name, case in cases(corpus).items()}
    later = r"aes|sha[235]|pss|oaep|p256|p384|p521|ed25519|compressed|hmac-des3"
    core = [name.partition("+")[0] for name, tier in tiers.items() if tier == "core"]
    assert [name for name in core if re.search(later, name)] == []
    assert tiers["signed-dsa1024-sha1"] == tiers["enveloped-des3-kari-dh-des3"] == "core"


def test_the_bytes_depend_on_neither_time_zone_nor_locale(cmskit, corpus):
    cmskit("corpus", "-o", "again", env={"TZ": "XYZ-13:45", "LC_ALL": "C.UTF-8"})
    assert files("again") == files(corpus)


def test_a_part_has_the_bytes_of_the_whole(cmskit, corpus):
    patterns = ["signed-p256-sha256*", "*+kari.version", "*-crl-*"]
    cmskit("corpus", "-o", "part", [["--only", pattern] for pattern in patterns])
    assert cases("part") == {name: case for name, case in cases(corpus).items()
                             if any(fnmatch.fnmatchcase(name, pattern) for pattern in patterns)}
    whole = files(corpus)
    assert {name for name, data in files("part").items() if data != whole[name]} == {
        "README.md", "cases.json", "corpus.sha256"}


def test_another_seed_gives_other_keys_and_messages(cmskit):
    for seed in (0, 1):
        cmskit("corpus", "-o", seed, "--seed", seed, "--only", "signed-p256-sha256")
    assert cases("0") == cases("1")
    assert {name for name, _ in files("0").items() & files("1").items()} == {"cases.json", "content/text"}


def test_the_ordinary_commands_are_not_seeded(cmskit):
    assert len({cmskit("encrypt", "--secret-key", "hex:" + "01" * 16).stdout for _ in range(2)}) == 2
    cmskit.refuses(2, "encrypt", "--secret-key", "hex:" + "01" * 16, "--seed", 0)


def test_a_profile_decides_what_is_valid_and_what_is_cited(cmskit):
    cmskit("corpus", "-o", "old", "--profile", "rfc2630", "--only", "*-ori", "--only", "*+ktri.key-usage",
           "--only", "signed-rsa-sha256+content-type.match")
    made = cases("old")
    assert len(made) == 2
    match = made["signed-rsa-sha256+content-type.match"]
    assert (match["source"], match["expected"], match.get("profile")) == ("RFC 2630", "either", None)
    assert made["enveloped-aes128-ktri-rsa-rfc5652+ktri.key-usage"]["profile"] == "rfc5652"


def test_the_folder_serves_without_cmskit(corpus, openssl):
    example = (corpus / "README.md").read_text().partition("## An example")[2]
    subprocess.run(["sh", "-c", example], cwd=corpus, check=True, capture_output=True)
    digests = dict(line.split("  ")[::-1] for line in (corpus / "corpus.sha256").read_text().splitlines())
    assert digests == {name: hashlib.sha256(data).hexdigest() for name, data in files(corpus).items()
                       if name != "corpus.sha256"}
    openssl("verify", "-CAfile", corpus / "keys/ca.crt", corpus / "keys/rsa.crt", corpus / "keys/p256.crt")
    assert (corpus / "keys/rsa.key").stat().st_mode & 0o777 == 0o600


def test_an_earlier_corpus_is_replaced_and_other_files_stay(cmskit):
    cmskit("corpus", "-o", "fresh", FEW)
    cmskit("corpus", "-o", "used", "--only", "digested-sha1")
    mine = {"notes": b"mine", "messages/mine.cms": b"mine", "content/text": b"changed"}
    for name, data in mine.items():
        Path("used", name).write_bytes(data)
    cmskit("corpus", "-o", "used", FEW)
    assert files("used") == files("fresh") | mine


@pytest.mark.parametrize("name", ["README.md", "cases.json", "corpus.sha256", "messages"])
def test_a_file_in_the_way_is_not_overwritten(cmskit, name):
    Path("folder").mkdir()
    Path("folder", name).write_bytes(b"mine")
    assert f"folder/{name}" in cmskit.refuses(2, "corpus", "-o", "folder", FEW)
    assert files("folder") == {name: b"mine"}


def test_the_list_of_digests_cannot_name_a_file_outside_the_corpus(cmskit):
    Path("folder/keys").mkdir(parents=True)
    Path("mine").write_bytes(b"mine")
    Path("folder/corpus.sha256").write_text(hashlib.sha256(b"mine").hexdigest() + "  keys/../../mine\n")
    cmskit.refuses(2, "corpus", "-o", "folder", FEW)
    assert Path("mine").exists()


def test_a_failed_write_leaves_nothing(cmskit):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (10000, 10000))

    complaint = cmskit.refuses(2, "corpus", "-o", "folder", "--only", "data-size*", preexec_fn=limit)
    assert "too large" in complaint


@pytest.mark.parametrize("words, complaint", [
    ([], "-o DIR"),
    (["-o", "-"], "-o DIR"),
    (["-o", "folder", "--only", "nothing"], "no id matches"),
    (["-o", "folder", "--seed", "-1"], "--seed"),
    (["-o", "absent/folder", FEW], "absent/folder"),
    (["-o", "/dev/null", FEW], "Not a directory"),
])
def test_wrong_usage_is_refused(cmskit, words, complaint):
    assert complaint in cmskit.refuses(2, "corpus", words)
