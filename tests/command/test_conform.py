"""`conform`, with a mock adapter that does what each case's field `does` says."""
import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

MOCK = r'''
import json, os, shutil, subprocess, sys, time

def answer(result, **fields):
    print(json.dumps({"id": case["id"], "result": result, **fields}), flush=True)

def accept():
    shutil.copy(case["content"], case["out"])
    answer("accept")

def write(data):
    with open(case["out"], "wb") as out:
        out.write(data)
    answer("accept")

def leave_child():
    child = subprocess.Popen(["sleep", "600"])
    with open("child.new", "w") as note:
        note.write(str(child.pid))
    os.rename("child.new", "child")

def wait_for(name):
    while not os.path.exists(name):
        time.sleep(0.01)

for line in sys.stdin:
    case = json.loads(line)
    with open("seen", "a") as seen:
        print(json.dumps(dict(case, pid=os.getpid())), file=seen)
    exec(case["does"] if len(sys.argv) == 1 else sys.argv[1])
'''
COMMAND = f"exec {shlex.quote(sys.executable)} -I mock.py"
HOSTILE = "<script>alert(1)</script> &amp; \"']]> \x1b[31m\x00\x9b \ufffe"


def case(name, does="accept()", expected="accept", **fields):
    return {"id": name, "op": "verify", "message": "message", "content": "content", "expected": expected,
            "does": does, **fields}


def write_corpus(cases):
    Path("corpus").mkdir(exist_ok=True)
    Path("corpus/message").write_bytes(b"message")
    Path("corpus/content").write_bytes(b"x" * 5000)
    Path("corpus/cases.json").write_text(json.dumps(cases))
    Path("mock.py").write_text(MOCK)


def seen():
    return [json.loads(line) for line in Path("seen").read_text().splitlines()]


def assert_child_ends():
    status = Path("/proc", Path("child").read_text(), "stat")
    for _ in range(1000):
        try:
            if status.read_text().split()[2] == "Z":
                return
        except OSError:
            return
        time.sleep(0.01)
    pytest.fail("the adapter's child is still running")


@pytest.fixture(autouse=True)
def scratch(own_folder, monkeypatch):
    """No run may leave anything in its temporary folder."""
    folder = Path("scratch").absolute()
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    yield
    assert list(folder.iterdir()) == []


@pytest.fixture
def grade(cmskit):
    def run(cases, *options, status=0):
        write_corpus(cases)
        run.printed = cmskit("conform", "corpus", "--command", COMMAND, "--report", "report.json", *options,
                             status=status)
        return json.loads(Path("report.json").read_text())["results"]

    return run


@pytest.mark.parametrize("expected, does, verdict", [
    ("accept", "accept()", "passed"), ("accept", "answer('reject')", "failed"),
    ("reject", "accept()", "failed"), ("reject", "answer('reject')", "passed"),
    ("either", "accept()", "passed"), ("either", "answer('reject')", "passed"),
    ("accept", "answer('unsupported')", "unsupported"), ("reject", "answer('unsupported')", "unsupported"),
    ("accept", "answer('accept')", "failed"), ("either", "write(b'y')", "failed"),
    ("accept", "write(b'x' * 4096)", "failed"), ("accept", "write(b'x' * 5001)", "failed"),
    ("accept", "write(b'x' * 4999 + b'y')", "failed"), ("either", "answer('error')", "failed"),
    ("accept", "os.mkfifo(case['out']); answer('accept')", "failed"),
])
def test_the_verdict_and_the_status(grade, expected, does, verdict):
    [result] = grade([case("a", does, expected)], status=int(verdict == "failed"))
    assert (result["id"], result["adapter"], result["expected"]) == ("a", COMMAND, expected)
    assert (result["verdict"], result["passed"]) == (verdict, verdict == "passed")


def test_detached_and_inspect_cases_need_no_content(grade):
    results = grade([case("a", "answer('accept')", detached=True),
                     case("b", "answer('accept')", op="inspect")])
    assert [result["passed"] for result in results] == [True, True]


def test_one_cases_content_does_not_serve_the_next(grade):
    assert grade([case("a"), case("b", "answer('accept')")], status=1)[1]["detail"].endswith("no content")


def test_one_process_gets_every_case_with_absolute_paths(grade):
    grade([case("a", key="message", password="p\u00e4ss", padding="x" * 300000), case("b")])
    first, second = seen()
    assert first["pid"] == second["pid"]
    assert first["message"] == first["key"] == str(Path("corpus/message").resolve())
    assert Path(first["out"]).is_absolute() and first["password"] == "p\u00e4ss"


@pytest.mark.parametrize("does, detail", [
    ("sys.exit('last words')", "ended with status 1: last words"),
    ("os.kill(os.getpid(), 9)", "ended by signal 9"),
    ("leave_child(); os._exit(3)", "ended with status 3"),
    ("print('hello', flush=True)", "not a JSON object: hello"),
    ("os.write(1, b'\\xff\\n')", "not a JSON object: \\xff"),
    ("print('[' * 100000, flush=True)", "not a JSON object"),
    ("answer('reject', id='other')", "id of the case"),
    ("answer('maybe')", "result is not"),
    ("while True: os.write(1, b'x' * 65536)", "longer than"),
    ("while True: os.write(1, b'y\\n' * 999)", "not a JSON object"),
])
def test_an_adapter_that_misbehaves_fails_that_case_and_is_started_again(grade, does, detail):
    results = grade([case("a"), case("b", does, "either"), case("c")], status=1)
    assert [result["result"] for result in results] == ["accept", "error", "accept"]
    assert detail in results[1]["detail"]
    assert seen()[1]["pid"] != seen()[2]["pid"]


@pytest.mark.parametrize("does", ["time.sleep(600)", "while True: os.write(2, b'x' * 999)",
                                  "while True: os.write(1, b' '); time.sleep(0.1)"])
def test_a_silent_adapter_is_killed_with_its_children(grade, does):
    results = grade([case("a", f"leave_child()\n{does}", "either"), case("b")], "--timeout", 3, status=1)
    assert results[0]["detail"].startswith("timed out: no answer in 3 s") and results[1]["passed"]
    assert_child_ends()


def test_an_adapter_that_never_reads_cannot_block_the_run(cmskit):
    write_corpus([case("a", padding="x" * 300000)])
    assert "timed out" in cmskit("conform", "corpus", "--command", "sleep 600", "--timeout", 1, status=1).text
    assert "status 127" in cmskit("conform", "corpus", "--command", "./absent", status=1).text


def test_children_do_not_outlive_a_good_run(grade):
    grade([case("a", "leave_child(); accept()")])
    assert_child_ends()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_ends_the_adapters_and_leaves_no_report(cmskit, number):
    write_corpus([case("a", "leave_child(); time.sleep(600)")])
    run = subprocess.Popen(cmskit.argv("conform", "corpus", "--command", COMMAND, "--report", "report.json",
                                       "--timeout", 600),
                           preexec_fn=lambda: signal.signal(number, signal.SIG_DFL))
    while not Path("child").exists() and run.poll() is None:
        time.sleep(0.01)
    run.send_signal(number)
    assert run.wait(60) == -number
    assert_child_ends()
    assert sorted(os.listdir()) == ["child", "corpus", "mock.py", "scratch", "seen"]


def test_jobs_run_at_once_and_the_report_keeps_its_order(grade):
    results = grade([case("a", "wait_for('go'); accept()"),
                     case("b", "open('go', 'w'); accept()")], "--jobs", 2)
    assert [(result["id"], result["passed"]) for result in results] == [("a", True), ("b", True)]


def test_shards_share_out_every_case_once(grade):
    cases = [case(str(number)) for number in range(7)]
    shards = [[result["id"] for result in grade(cases, "--shard", f"{i}/3")] for i in (1, 2, 3)]
    assert shards == [["0", "3", "6"], ["1", "4"], ["2", "5"]]
    assert grade(cases, "--shard", "8/8") == []


@pytest.mark.parametrize("does, verdict", [("accept()", "passed"), ("answer('reject')", "unearned"),
                                           ("answer('unsupported')", "unearned"), ("write(b'')", "unearned")])
def test_a_refusal_earns_nothing_without_the_twin_even_from_another_shard(grade, does, verdict):
    cases = [case("bad", "answer('reject')", "reject", twin="good"), case("good", does)]
    [result] = grade(cases, "--shard", "1/2", "--report", "report.xml", "--report", "report.html")
    assert (result["verdict"], result["passed"], result["twin"]) == (verdict, verdict == "passed", "good")
    assert ("unearned:" in grade.printed.text) == (verdict == "unearned")
    assert (ElementTree.parse("report.xml").find(".//skipped") is not None) == (verdict == "unearned")
    assert f'<td class="{verdict}">' in Path("report.html").read_text("utf-8")


def test_a_corpus_may_be_cut_down_to_a_negative_case(grade):
    assert grade([case("bad", "answer('reject')", "reject", twin="absent")])[0]["passed"]


MIXED = [case("ok"), case("wrong", f"answer('reject', detail={HOSTILE!r})"),
         case("lacks", "answer('unsupported')"),
         case("ten", "answer('reject')", "reject", rule="rule.ten", source="RFC 5652", section="10.1"),
         case("five", "accept()", "either", rule="rule.five", source="RFC 5652", section="5.3"),
         case("<b>", "answer('reject')", "reject", twin="wrong", source="RFC 3370", section="2")]


def test_the_summary_counts_each_verdict(grade):
    grade(MIXED, status=1)
    assert re.search(r"3 valid +3 negative\n.*\n.* 1 +1 +1 +2 +0 +0 +1\n", grade.printed.text)
    assert "fails wrong: refused: <script>" in grade.printed.text
    assert not re.search("[\x00\x1b\x9b]", grade.printed.text + grade.printed.stderr)


def test_the_junit_report(grade):
    grade(MIXED, "--report", "report.xml", status=1)
    [suite] = ElementTree.parse("report.xml").getroot()
    assert [suite.get(name) for name in ("name", "tests", "failures", "skipped")] == [COMMAND, "6", "1", "2"]
    assert {each.get("name"): [child.tag for child in each] for each in suite} == {
        "ok": [], "wrong": ["failure"], "lacks": ["skipped"], "ten": [], "five": [], "<b>": ["skipped"]}
    assert suite.find(".//failure").text.startswith(HOSTILE.partition("\x1b")[0])


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(Path(path).read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def test_the_page_stands_alone_and_keeps_text_as_text(grade):
    grade(MIXED, "--report", "report.html", status=1)
    page = Page("report.html")
    for tag, attributes in page.tags:
        assert tag not in ("script", "b") and "src" not in attributes and "href" not in attributes
    assert HOSTILE.partition("\x1b")[0] in page.text


def test_the_page_groups_by_section_and_marks_disagreements(grade):
    other = COMMAND + ''' "answer('reject') if case['expected'] != 'accept' else accept()"'''
    grade(MIXED, "--command", other, "--report", "report.html", status=1)
    html = Path("report.html").read_text("utf-8")
    assert re.findall(r"RFC \d+, section [\d.]+", html) == [
        "RFC 3370, section 2", "RFC 5652, section 5.3", "RFC 5652, section 10.1"]
    assert re.findall(r'<tr class="disputed"><th><code>(\w+)', html) == ["five", "wrong"]
    assert "rule.five" in html


@pytest.mark.parametrize("options, complaint", [
    ([], "--adapter"), (["--adapter", "absent"], "bouncycastle, cmskit, gnutls"),
    (["--adapter", "../adapters/openssl"], "no adapter"), (["--adapter", "ber"], "no adapter"),
    *((["--command", COMMAND, *options], complaint) for options, complaint in [
        (["--shard", "0/2"], "--shard"), (["--shard", "3/2"], "--shard"), (["--shard", "1"], "--shard"),
        (["--shard", "1/2x"], "--shard"), (["--shard", "1/-2"], "--shard"), (["--jobs", "0"], "--jobs"),
        (["--timeout", "0"], "--timeout"), (["--timeout", "nan"], "--timeout"),
        (["--report", "report.txt"], ".html"), (["--report", "absent/report.json"], "absent/report.json")]),
])
def test_wrong_usage_is_refused_before_any_case(cmskit, options, complaint):
    write_corpus([case("a")])
    assert complaint in cmskit.refuses(2, "conform", "corpus", options)


@pytest.mark.parametrize("cases, complaint", [
    ([], "one case or more"), ({}, "one case or more"), ([7], '"id"'), ([case("a"), case("a")], "two cases"),
    ([case("a", op="eat")], "eat"), ([case("a", expected="maybe")], "maybe"), ([case("a", key=7)], '"key"'),
    ([case("a", message="absent")], "corpus/absent"),
    ([case("a", expected="reject", twin="a")], "not a valid case"),
])
def test_a_faulty_corpus_is_refused(cmskit, cases, complaint):
    write_corpus(cases)
    assert complaint in cmskit.refuses(2, "conform", "corpus", "--command", COMMAND)


def test_a_folder_that_is_no_corpus_is_refused(cmskit):
    assert "absent" in cmskit.refuses(2, "conform", "absent", "--command", "true")
    assert "cmskit corpus" in cmskit.refuses(2, "conform", ".", "--command", "true")
    Path("cases.json").write_text("[\n{")
    assert "line 2" in cmskit.refuses(2, "conform", ".", "--command", "true")


def test_a_missing_peer_stops_the_run_and_names_its_package(cmskit):
    write_corpus([case("a")])
    Path("bin").mkdir()
    Path("bin/python3").symlink_to(sys.executable)
    assert "libnss3-tools" in cmskit.refuses(2, "conform", "corpus", "--command", COMMAND, "--adapter", "nss",
                                             "--report", "report.json", env={"PATH": os.path.abspath("bin")})


def test_a_slow_start_is_not_counted_against_a_case(cmskit):
    write_corpus([case("a")])
    moved = type(cmskit)(Path(shutil.copy(cmskit.path, ".")).absolute())
    slow = Path("share/cmskit/adapters/slow.py")
    slow.parent.mkdir(parents=True)
    slow.write_text('#!/bin/sh\nsleep 3; echo \'{"version": "Slow 1.0"}\'\n'
                    'read case; echo \'{"id": "a", "result": "unsupported"}\'\n')
    slow.chmod(0o755)
    assert "Slow 1.0" in moved("conform", "corpus", "--adapter", "slow", "--timeout", 2).text


def test_the_cmskit_adapter_runs_this_very_binary(cmskit, keys):
    write_corpus([case("good"), case("cut", expected="reject", message="content", twin="good")])
    cmskit("sign", "corpus/content", keys.rsa.signer, "-o", "corpus/message")
    printed = cmskit("conform", "corpus", "--adapter", "cmskit", env={"CMSKIT": "/bin/false"}).text
    assert re.search(r"cmskit +1 +0 +0 +1 +0 +0 +0 +cmskit \d", printed)


def test_the_adapter_in_the_manual_works(cmskit, openssl, keys, root):
    write_corpus([case("good"), case("cut", expected="reject", message="content", twin="good"),
                  case("other", op="decrypt")])
    cmskit("sign", "corpus/content", keys.rsa.signer, "-o", "corpus/message")
    manual = (root / "docs/testing-others.md").read_text("utf-8")
    Path("adapter.py").write_text(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1])
    printed = cmskit("conform", "corpus", "--command", f"{shlex.quote(sys.executable)} adapter.py").text
    assert re.search(r" 1 +0 +1 +1 +0 +0 +0\n", printed)
