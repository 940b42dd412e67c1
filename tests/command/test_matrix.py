"""The check of docs/conformance.md can fail."""
import shutil
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize("old, new, complaint", [
    ("rule:ber.value", "rule:ber.value rule:no.such", "rule:no.such does not exist"),
    ("rule:ber.value", "rule:ber.value test:no_such", "test:no_such does not exist"),
    ("rule:ber.value", "none: a reason", "no requirement names rule:ber.value"),
    ("\trule:ber.value", "", "expected five cells"),
])
def test_a_faulty_table_is_refused(cmskit, root, old, new, complaint):
    shutil.copytree(root / "docs/conformance", "tables")
    for table in Path("tables").iterdir():
        table.write_text(table.read_text().replace(old, new))
    run = subprocess.run([sys.executable, root / "tools/conformance.py", cmskit.path, "tables"],
                         capture_output=True, text=True)
    assert run.returncode == 1 and complaint in run.stderr
