"""The build, and running programs. Tests import from here: conftest is no unique name."""
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("CMSKIT_BUILD", ROOT / "build")).resolve()


@dataclass
class Result:
    returncode: int
    stdout: bytes
    stderr: str

    @property
    def text(self):
        return self.stdout.decode()

    def json(self):
        return json.loads(self.stdout)


def flatten(words):
    for word in words:
        if isinstance(word, (list, tuple)):
            yield from flatten(word)
        else:
            yield word if isinstance(word, bytes) else str(word)


class Program:
    """Runs a program and checks its exit status. Arguments may be paths, numbers or lists of them."""

    def __init__(self, path):
        self.path = str(path)

    def argv(self, *words):
        return [self.path, *flatten(words)]

    def __call__(self, *words, stdin=b"", status=0, env=None, timeout=120, **options):
        """stdin is bytes for a pipe, or an open file. status=None takes any. env adds to the environment."""
        options["input" if isinstance(stdin, bytes) else "stdin"] = stdin
        options.setdefault("stdout", subprocess.PIPE)
        run = subprocess.run(self.argv(*words), stderr=subprocess.PIPE, env={**os.environ, **(env or {})},
                             timeout=timeout, **options)
        result = Result(run.returncode, run.stdout or b"", run.stderr.decode(errors="backslashreplace"))
        assert status in (None, run.returncode), f"{run.args} gave status {run.returncode}:\n{result.stderr}"
        return result


class Cmskit(Program):
    def __call__(self, *words, **options):
        result = super().__call__(*words, **options)
        assert 0 <= result.returncode <= 4, f"crash with status {result.returncode}:\n{result.stderr}"
        return result

    def refuses(self, status, *words, **options):
        """Expects this status, one line on standard error and no new file. Returns the line."""
        before = set(os.listdir())
        result = self(*words, status=status, **options)
        assert result.stderr.count("\n") == 1 and result.stderr.startswith("cmskit: "), result.stderr
        assert set(os.listdir()) == before
        return result.stderr
