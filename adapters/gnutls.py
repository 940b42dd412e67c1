#!/usr/bin/env python3
"""The adapter for GnuTLS, through certtool, which reads signed-data only."""
import re
import ssl
from pathlib import Path

import ber
from adapter import Case, Unsupported, by_layer, certificates, options, refuse, require, run, serve

LACKS = r"unknown|unsupported|not supported|unimplemented"
CHATTER = r"\t|\||Loaded|eContent|Signers:"


def certtool(case: Case, *words: str, gap: str = "") -> None:
    status, said = run("certtool", "--inder", "--infile", case["message"], *words)
    if status != 0:
        complaints = [line for line in said.splitlines() if "status:" in line or not re.match(CHATTER, line)]
        refuse("\n".join(complaints), LACKS, gap)


def trust(case: Case, message: ber.Message) -> list[str]:
    """certtool always builds a path, so every certificate at hand is made an anchor.

    It looks for a signer's certificate only in the message, though, unless it is told the one to use.
    """
    flag, given = "--load-ca-certificate", certificates(case) + message.certificates()
    if len(message.signers) == 1 and not message.certificates():
        sid = message.signers[0][1]
        named = [cert for cert in given if all(part.value in cert for part in sid.children or [sid])]
        if named:
            flag, given = "--load-certificate", named[:1]
    Path("given.pem").write_text("".join(map(ssl.DER_cert_to_PEM_cert, given)))
    return [flag, "given.pem"]


def read_layer(case: Case, message: ber.Message) -> None:
    if message.type in ber.CONTENT_TYPES.values() and message.type != "signed-data":
        raise Unsupported(f"GnuTLS has no {message.type}")
    if case["op"] == "inspect":
        return certtool(case, "--p7-info", "--outfile", "info")
    if case["op"] != "extract":
        certtool(case, "--p7-verify", "--verify-allow-broken", *trust(case, message),
                 *options(case, content="--load-data"),
                 gap="inherited DSA parameters" if message.inherits_dsa_parameters() else "")
    if "content" not in case:
        certtool(case, "--p7-info", "--p7-show-data", "--outfile", case["out"])


require("gnutls-bin", "certtool")
serve(by_layer(read_layer), "GnuTLS " + run("certtool", "--version")[1].split()[1])
