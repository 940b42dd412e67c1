#!/usr/bin/env python3
"""The adapter for cmskit itself. `conform` names its own binary in CMSKIT."""
import os
import shutil
import sys

from adapter import Case, Crashed, Rejected, Unsupported, options, run, serve

CMSKIT = os.path.abspath(shutil.which(os.environ.get("CMSKIT", "cmskit"))
                         or sys.exit("cmskit is missing: name it in CMSKIT, or put it on PATH"))
SECRETS = {"password": "--password=pass:", "kek": "--kek=hex:", "secret_key": "--secret-key=hex:"}
VERDICTS = {1: Rejected, 3: Rejected, 4: Unsupported}


def read(case: Case) -> None:
    words = [case["op"], case["message"]]
    if case["op"] != "inspect":
        words += options(case, key="--key", cert="--cert", certs="--certs", originator_cert="--certs",
                         kek_id="--kek-id")
        words += [flag + case[name] for name, flag in SECRETS.items() if name in case]
        words += ["--content", case["content"]] if "content" in case else ["-o", case["out"]]
    if case["op"] in ("verify", "open"):
        words.append("--no-trust")
    status, said = run(CMSKIT, *words)
    if status != 0:
        raise VERDICTS.get(status, Crashed)(said.rpartition("\n")[2])


serve(read, run(CMSKIT, "--version")[1].partition("\n")[0])
