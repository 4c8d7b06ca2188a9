# SPDX-License-Identifier: MIT
"""Child processes with a log."""

import os
import re
import signal
import subprocess
import tempfile

from .environment import TIMEOUT, wait_until

STRICT = {
    "G_DEBUG": "fatal-criticals",
    "G_SLICE": "always-malloc",
    "UBSAN_OPTIONS": "halt_on_error=1:print_stacktrace=1",
    "LC_ALL": "C.UTF-8",
}
TROUBLE = re.compile(r"^.*(Sanitizer|runtime error:|CRITICAL|assertion .*failed).*$", re.MULTILINE)


def run(command, env=None, check=True, **options):
    """Runs a program to its end. A crash or a sanitizer report fails, whatever `check` says."""
    options = {"text": True, "timeout": TIMEOUT, **options}
    if "input" not in options:
        options.setdefault("stdin", subprocess.DEVNULL)
    result = subprocess.run(
        list(map(str, command)), env=os.environ | STRICT | (env or {}), capture_output=True,
        **options)
    errors = result.stderr if options["text"] else result.stderr.decode(errors="replace")
    failed = result.returncode < 0 or TROUBLE.search(errors) or (check and result.returncode)
    assert not failed, f"{' '.join(result.args)} ended with {result.returncode}:\n{errors}"
    return result


class Process:
    """Standard output and error go to `log`."""

    # Those of the running test, whose logs are shown if it fails.
    started = []

    def __init__(self, command, env=None, name=None, **options):
        self.name = name or os.path.basename(command[0])
        self._log = tempfile.TemporaryFile("ab+")
        self.popen = subprocess.Popen(
            list(map(str, command)), env=os.environ | (env or {}), stdin=subprocess.DEVNULL,
            stdout=self._log, stderr=self._log, **options)
        self.pid = self.popen.pid
        Process.started.append(self)

    @property
    def log(self):
        descriptor = self._log.fileno()
        return os.pread(descriptor, os.fstat(descriptor).st_size, 0).decode(errors="replace")

    @property
    def running(self):
        return self.popen.poll() is None

    def wait_until(self, condition, what=None):
        """Fails at once if the process ends first."""
        def holds():
            was_running, value = self.running, condition()
            assert value or was_running, f"{self.name} ended with {self.popen.returncode}"
            return value

        return wait_until(holds, what)

    def wait_for_log(self, pattern):
        return self.wait_until(lambda: re.search(pattern, self.log), f"{pattern!r} in the log")

    def wait(self):
        return self.popen.wait(TIMEOUT)

    def stop(self, how=signal.SIGTERM):
        """Returns the exit status."""
        self.popen.send_signal(how)
        try:
            return self.wait()
        finally:
            self.popen.kill()
