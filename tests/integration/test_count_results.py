# SPDX-License-Identifier: MIT
"""The last line of scripts/test, which must never look better than the run was."""

import pytest

from rig.environment import TREE
from rig.process import run


def report(*outcomes):
    cases = "".join(f"<testcase>{outcome}</testcase>" for outcome in outcomes)
    return f"<testsuites><testsuite>{cases}</testsuite></testsuites>"


@pytest.mark.parametrize("steps, last_line, status", [
    pytest.param([(0, None), (0, report("", "")), (0, report(""))], "3 passed, 0 failed", 0,
                 id="all pass"),
    pytest.param([(0, report("", "<skipped/>"))], "1 passed, 0 failed, 1 skipped", 0, id="skip"),
    pytest.param([(1, report("", "<failure/>", "<error/>"))], "1 passed, 2 failed", 1, id="fail"),
    pytest.param([(0, report("")), (1, None)], "1 passed, 1 failed", 1, id="broken build"),
    pytest.param([(139, report(""))], "1 passed, 1 failed", 1, id="crash after the last case"),
    pytest.param([(0, report("")[:-5])], "0 passed, 1 failed", 1, id="cut report"),
    pytest.param([(0, report())], "0 passed, 0 failed", 1, id="nothing ran"),
])
def test_count(steps, last_line, status, tmp_path):
    for number, (step_status, step_report) in enumerate(steps):
        (tmp_path / f"{number}.status").write_text(f"{step_status}\n")
        if step_report:
            (tmp_path / f"{number}.xml").write_text(step_report)
    result = run([TREE / "scripts/count-results", tmp_path], check=False)
    assert (result.stdout.splitlines()[-1], result.returncode) == (last_line, status)
