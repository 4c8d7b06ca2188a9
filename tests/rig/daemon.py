# SPDX-License-Identifier: MIT
"""The programs under test."""

import contextlib
import signal

from .bus import NAME, CallError
from .environment import program
from .process import STRICT, TROUBLE, Process, run


class Daemon(Process):
    """prosed on a Bus, ignoring the machine's prosed.conf. `prefix` is a command that execs it."""

    def __init__(self, bus, *arguments, env=None, prefix=(), **options):
        self.expected_status = 0
        if not any(str(argument).startswith("--config") for argument in arguments):
            arguments = ("--config=/dev/null", *arguments)
        super().__init__([*prefix, program("prosed"), *arguments], STRICT | bus.env | (env or {}),
                         name="prosed", **options)

    def wait_for_name(self, client):
        def owns_name():
            with contextlib.suppress(CallError):
                return client.call_bus("GetConnectionUnixProcessID", "s", NAME) == self.pid

        self.wait_until(owns_name, "prosed to take its bus name")
        client.sync()

    def wait_for_exit(self):
        """For a daemon that is meant to end by itself. The test judges the status."""
        status = self.wait()
        self.expected_status = max(status, 0)
        return status

    def kill(self):
        self.expected_status = -signal.SIGKILL
        super().stop(signal.SIGKILL)

    def stop(self, how=signal.SIGTERM):
        """Fails on an unclean exit, a sanitizer report or a GLib critical."""
        status = super().stop(how)
        trouble = TROUBLE.search(self.log)
        assert not trouble, f"prosed logged: {trouble[0]}"
        assert status == self.expected_status, f"prosed ended with {status}"
        return status


def prosectl(*arguments, bus=None, env=None, prefix=(), **options):
    """Returns the CompletedProcess. With check=False it may fail, but not crash."""
    address = bus.env if bus else {"DBUS_SYSTEM_BUS_ADDRESS": "unix:path=/run/no-bus"}
    return run([*prefix, program("prosectl"), *arguments], address | (env or {}), **options)
