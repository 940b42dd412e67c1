#!/usr/bin/env python3
"""The adapter for Bouncy Castle. One JVM, running the program in java/, reads every layer of every case."""
import os
import subprocess
import sys
from pathlib import Path

import ber
from adapter import Case, Crashed, Rejected, Unsupported, by_layer, missing, require, run, serve

SOURCES = sorted(map(str, Path(__file__).resolve().with_name("java").glob("*.java")))
JARS = [Path(os.environ.get("BOUNCYCASTLE_JARS", "/usr/share/java"), f"{name}.jar").absolute()
        for name in ("bcprov", "bcutil", "bcpkix")]
CLASS_PATH = os.pathsep.join([".", *map(str, JARS)])
QUICK_START = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData"]


class Jvm:
    """Compiles the program into the scratch folder, and talks to it."""

    def __enter__(self) -> str:
        status, said = run("javac", *(f"-J{flag}" for flag in QUICK_START), "-proc:none", "-cp", CLASS_PATH,
                           "-d", ".", *SOURCES)
        if status != 0:
            sys.exit(said)
        self.process = subprocess.Popen(["java", *QUICK_START, "-cp", CLASS_PATH, "Main"],
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8")
        return self.reply()

    def __exit__(self, *_: object) -> None:
        self.process.communicate()

    def reply(self) -> str:
        assert self.process.stdout
        return self.process.stdout.readline().strip() or sys.exit("the JVM has ended")

    def read_layer(self, case: Case, _: ber.Message) -> None:
        print(*(f"{name}={value.encode().hex()}" for name, value in case.items()),
              file=self.process.stdin, flush=True)
        result, _space, detail = self.reply().partition(" ")
        if result != "accept":
            raise {"reject": Rejected, "unsupported": Unsupported}.get(result, Crashed)(detail)


require("default-jdk-headless", "java", "javac")
for jar in JARS:
    if not jar.exists():
        missing(str(jar), "libbcpkix-java")
jvm = Jvm()
serve(by_layer(jvm.read_layer), jvm)
