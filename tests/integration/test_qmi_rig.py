# SPDX-License-Identifier: MIT
"""The software modem, as libqmi's own qmicli sees it."""

import re

import pytest

from rig import modem_wire as wire, testcard
from rig.modem_host import qmicli
from rig.process import Process

pytest_plugins = "rig.modem_fixtures"
pytestmark = pytest.mark.qmi


def read_result(output):
    return bytes.fromhex(re.search(r"Read result:\s+([0-9A-F:\s]+)", output)[1].replace(":", ""))


def test_qmicli_reads_files(start_modem, card):
    modem = start_modem(card, shared=True)
    policy = qmicli(modem, "--uim-read-transparent=0x3F00,0x7FFF,0x5FF0,0x4F02")
    assert read_result(policy) == card["EF.5G_PROSE_DD"].data
    record = qmicli(modem, "--uim-read-record=record-number=3,file=0x3F00-0x7FFF-0x5FC0-0x4F08")
    assert read_result(record) == card["EF.OPL5G"].data[2]
    attributes = qmicli(modem, "--uim-get-file-attributes=0x3F00,0x7FFF,0x5FC0,0x4F08")
    assert re.search(r"linear-fixed\s+Record size: 10\s+Record count: 3", attributes)
    assert not modem.clients


def test_qmicli_reads_both_slots_through_the_proxy(start_modem, card, proxy):
    other = testcard.build_other()
    other.require_pin(tries=2)
    modem = start_modem(card, other, shared=True)
    first, second = qmicli(modem, "-p", "--uim-get-card-status").split("Slot [")[1:]
    assert "Application state: 'ready'" in first
    assert "pin1-or-upin-pin-required" in second and "PIN1 retries: '2'" in second
    assert re.search(rf"slot 1:.*Logical slot: 1\s+ICCID: {testcard.ICCID}.*Logical slot: 2",
                     qmicli(modem, "-p", "--uim-get-slot-status"), re.DOTALL)


def test_qmicli_follows_a_refresh(start_modem, card):
    modem = start_modem(card, shared=True)
    monitor = Process(["stdbuf", "-oL", "qmicli", "--device-open-qmi", f"--device={modem.path}",
                       "--uim-monitor-refresh-all"])
    try:
        monitor.wait_until(lambda: any(client.watched for client in modem.uim_clients.values()))
        assert modem.refresh(wire.FCN, "EF.Routing_Indicator").completed_by == {1}
        monitor.wait_for_log(r"(?s)stage: start.*mode: fcn.*0x4f0a.*end-with-success")
    finally:
        monitor.stop()
