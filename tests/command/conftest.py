import os
import random
import select
import signal
import subprocess
import termios
from pathlib import Path

import pytest


@pytest.fixture
def content():
    """The bytes of the file "content"."""
    data = b"Attack at dawn, or soon after breakfast.\n"
    Path("content").write_bytes(data)
    return data


@pytest.fixture
def large():
    """The bytes of the file "large", which no buffer of the command holds at once."""
    data = random.Random(1).randbytes(700_000)
    Path("large").write_bytes(data)
    return data


@pytest.fixture
def signed(cmskit, keys, content):
    """The bytes of the file "signed": DER, with the content inside."""
    cmskit("sign", "content", keys.rsa.signer, "--signing-time", "2026-01-31T12:00:00Z", "-o", "signed")
    return Path("signed").read_bytes()


class Terminal:
    """The command on a pseudo-terminal of its own."""

    def __init__(self, argv, env, stdin):
        self.master, slave = os.openpty()
        name = os.ttyname(slave)
        self.screen, self.seen = b"", 0

        def take_terminal():
            os.close(os.open(name, os.O_RDWR))
            # A suite that runs in the background inherits an ignored SIGINT.
            signal.signal(signal.SIGINT, signal.SIG_DFL)

        self.process = subprocess.Popen(argv, stdin=stdin or slave, stdout=slave, stderr=slave,
                                        env={**os.environ, "NO_COLOR": "", **env}, start_new_session=True,
                                        preexec_fn=take_terminal)
        os.close(slave)

    def read(self):
        assert select.select([self.master], [], [], 60)[0], self.screen
        try:
            more = os.read(self.master, 65536)
        except OSError:
            return False
        self.screen += more
        return bool(more)

    def expect(self, text):
        while text not in self.screen[self.seen:]:
            assert self.read(), self.screen
        self.seen = self.screen.index(text, self.seen) + len(text)

    def answer(self, prompt, keys):
        self.expect(prompt)
        os.write(self.master, keys)

    def echoes(self):
        return bool(termios.tcgetattr(self.master)[3] & termios.ECHO)

    def finish(self, status=0):
        while self.read():
            pass
        assert self.process.wait(60) == status, self.screen
        return self.screen


@pytest.fixture
def terminal(cmskit):
    started = []

    def start(*words, env=None, stdin=None):
        started.append(Terminal(cmskit.argv(*words), env or {}, stdin))
        return started[-1]

    yield start
    for each in started:
        each.process.kill()
        each.process.wait()
        os.close(each.master)
