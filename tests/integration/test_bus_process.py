# SPDX-License-Identifier: MIT
"""The daemon as a process: start, exit, log, and what it tells the service manager."""

import re
import resource
import signal
import socket
import subprocess
from pathlib import Path

import pytest

from rig import images, testcard
from rig.bus import NAME
from rig.environment import TIMEOUT, program, wait_until


@pytest.fixture
def image(card, tmp_path):
    return images.save(card, tmp_path / "card")


@pytest.fixture
def manager():
    """Stands where systemd's notification socket would."""
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind("")
        listener.settimeout(TIMEOUT)
        yield listener


def notify_env(manager):
    return {"NOTIFY_SOCKET": "@" + manager.getsockname()[1:].decode()}


def wait_for_notice(manager, expected):
    wait_until(lambda: manager.recv(4096).decode() == expected, expected, pause=lambda: None)


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT])
def test_clean_exit(serve, card, client, how):
    serve(card)

    assert serve.daemon.stop(how) == 0
    client.wait_for(lambda: not client.owner)
    assert "InterfacesRemoved" in [sent.member for sent in client.signals]


def test_ready_status_and_watchdog(start_daemon, image, client, manager):
    daemon = start_daemon(f"--image={image}", wait=False,
                          env=notify_env(manager) | {"WATCHDOG_USEC": "100000"})

    notices = []
    while "READY=1" not in notices:
        notices.append(manager.recv(4096).decode())
    assert client.call_bus("NameHasOwner", "s", NAME)
    if "STATUS=card/0: ready" not in notices:
        wait_for_notice(manager, "STATUS=card/0: ready")
    for _ in range(3):
        wait_for_notice(manager, "WATCHDOG=1")
    daemon.popen.terminate()
    wait_for_notice(manager, "STOPPING=1")
    assert daemon.wait() == 0


@pytest.mark.pcsc
def test_status_says_why_there_is_no_card(start_daemon, manager):
    start_daemon("--pcsc", env=notify_env(manager))

    wait_for_notice(manager, "STATUS=No card; pcsc: unavailable")


def test_no_wake_ups_when_idle(serve, card):
    serve(card)

    def activity():
        tasks = Path(f"/proc/{serve.daemon.pid}/task").iterdir()
        return [(task / "schedstat").read_text() for task in tasks]

    def is_still():
        before = activity()
        with pytest.raises(subprocess.TimeoutExpired):
            serve.daemon.popen.wait(1.1)
        return activity() == before

    wait_until(is_still)


def test_no_core_dumps(start_daemon, image):
    daemon = start_daemon(f"--image={image}")

    assert resource.prlimit(daemon.pid, resource.RLIMIT_CORE) == (0, 0)


def test_a_second_instance_leaves_the_first_alone(serve, card, client, start_daemon, tmp_path):
    serve(card)
    client.signals.clear()
    other = images.save(testcard.build_other(), tmp_path / "other")

    second = start_daemon(f"--image={other}", wait=False)

    assert second.wait_for_exit() == 1
    assert "another prosed is running" in second.log
    client.sync()
    assert client.signals == []


def test_no_bus(start_daemon, image):
    daemon = start_daemon(f"--image={image}", wait=False,
                          env={"DBUS_SYSTEM_BUS_ADDRESS": "unix:path=/run/no-bus"})

    assert daemon.wait_for_exit() == 1
    assert "Cannot connect to the system bus: No such file or directory" in daemon.log


def test_lost_bus(start_daemon, image, bus):
    daemon = start_daemon(f"--image={image}")

    bus.process.stop(signal.SIGKILL)

    assert daemon.wait_for_exit() == 1
    assert "Lost the connection to the system bus" in daemon.log


@pytest.mark.smoke
def test_session_bus(start_daemon, image, bus, client):
    start_daemon("--session", f"--image={image}",
                 env={"DBUS_SESSION_BUS_ADDRESS": bus.address,
                      "DBUS_SYSTEM_BUS_ADDRESS": "unix:path=/run/no-bus"})

    client.wait_for_state("ready")
    assert testcard.ICCID in client.call("GetIdentity").values()


def test_a_broken_image_is_refused(start_daemon, image, tmp_path):
    broken = tmp_path / "broken"
    broken.write_text("select MF/EF.ICCID\nupdate_binary 9x\n")

    daemon = start_daemon(f"--image={image}", f"--image={broken}", wait=False)

    assert daemon.wait_for_exit() == 1
    assert re.search(rf"error: {broken}\D+2\b", daemon.log)


def test_debug_output_needs_verbose(start_daemon, image, client):
    for arguments in ((), ("--verbose",)):
        daemon = start_daemon(f"--image={image}", *arguments, env={"G_MESSAGES_DEBUG": "all"})
        client.wait_for_state("ready")
        daemon.stop()
        client.wait_for(lambda: not client.owner)

        lines = daemon.log.splitlines()
        assert any(line.startswith("prosed: debug: ") for line in lines) == bool(arguments)
        assert all(line.startswith("prosed: ") and "GLib" not in line for line in lines)


@pytest.mark.parametrize("is_journal, prefix", [(True, "<3>--bad"), (False, "prosed: error: ")])
def test_priorities_only_for_the_journal(tmp_path, is_journal, prefix):
    log = tmp_path / "log"
    with log.open("w") as stream:
        identity = log.stat() if is_journal else tmp_path.stat()
        subprocess.run([program("prosed"), "--bad"], stderr=stream, timeout=TIMEOUT,
                       env={"JOURNAL_STREAM": f"{identity.st_dev}:{identity.st_ino}"})

    assert log.read_text().startswith(prefix)
