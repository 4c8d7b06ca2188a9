# SPDX-License-Identifier: MIT
"""What the daemon holds while it is at rest, and whether that stays flat."""

import os
import re
import time
from pathlib import Path
from typing import NamedTuple

# The heap is laid out differently after each round, so the pages in use vary this much.
MEMORY_SLACK_KIB = 384


class Usage(NamedTuple):
    anonymous_kib: int
    descriptors: int
    threads: int
    logical_channels: int
    client_ids: int


TITLES = Usage("Anonymous memory, KiB", "Descriptors", "Threads", "Logical channels",
               "QMI client ids")


def _sample(stage):
    process = Path(f"/proc/{stage.daemon.pid}")
    status = dict(re.findall(r"(\w+):\s+(\d+)", (process / "status").read_text()))
    return Usage(int(status["RssAnon"]) + int(status["VmSwap"]), len(os.listdir(process / "fd")),
                 int(status["Threads"]), sum(lane.logical_channels for lane in stage.lanes),
                 sum(len(lane.modem.uim_clients) for lane in stage.groups.get("qmi", ())))


def _at_rest(stage):
    """The least of several samples: a thread may be about to end, or the heap to be trimmed."""
    samples = [time.sleep(0.03) or _sample(stage) for _ in range(5)]
    return Usage(*map(min, zip(*samples)))


def has_sanitizer(stage):
    """Its allocator holds freed memory back. ASan looks for leaks when the daemon ends."""
    return re.search(r"lib[at]san", Path(f"/proc/{stage.daemon.pid}/maps").read_text()) is not None


class Gauge:
    """Made when the daemon is warm. `highest` and `last` are of the checks since."""

    def __init__(self, stage):
        self._stage = stage
        self.checks_memory = not has_sanitizer(stage)
        self.baseline = self.highest = self.last = _at_rest(stage)

    def _excess(self):
        self.last = _at_rest(self._stage)
        slack = MEMORY_SLACK_KIB if self.checks_memory else float("inf")
        limits = self.baseline._replace(anonymous_kib=self.baseline.anonymous_kib + slack)
        return [f"{title}: {now}, from {before}" for title, now, before, limit
                in zip(TITLES, self.last, self.baseline, limits) if now > limit]

    def check(self):
        try:
            self._stage.wait(lambda: not self._excess(), "the daemon to let go")
        except TimeoutError:
            raise AssertionError(f"not flat: {'; '.join(self._excess())}") from None
        self.highest = Usage(*map(max, self.highest, self.last))

    def table(self):
        rows = [("At rest", "warm", "highest", "last"),
                *zip(TITLES, self.baseline, self.highest, self.last)]
        lines = ["{:24}{:>9}{:>9}{:>9}".format(*row) for row in rows]
        if not self.checks_memory:
            lines.append("Under a sanitizer, memory is not judged.")
        return "\n".join(lines)
