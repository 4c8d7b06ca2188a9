# SPDX-License-Identifier: MIT
"""prosectl monitor."""

import contextlib
import json
import re
import signal

import pytest

from rig import images, policies, testcard
from rig.codings import plmns
from rig.environment import program
from rig.process import STRICT, Process
from rig.tlv import l16, u16
from rig.uicc import Uicc


@pytest.fixture
def monitor(bus):
    with contextlib.ExitStack() as stack:
        def start(*arguments):
            process = Process([program("prosectl"), "monitor", *arguments], STRICT | bus.env)
            stack.callback(process.stop)
            process.wait_for_log("daemon-")
            return process

        yield start


def lines(process):
    return [re.fullmatch(r"\d\d:\d\d:\d\d (.*)", line)[1] for line in process.log.splitlines()]


def events(process):
    found = [json.loads(line) for line in process.log.splitlines()]
    assert all(re.fullmatch(r"\d{4}-\d\d-\d\dT[\d:.]+[+-]\d\d:\d\d", event.pop("Time"))
               for event in found)
    return found


def save(card, path):
    images.save(card, path.with_suffix(".new")).rename(path)


@pytest.mark.smoke
def test_changes_go_down_to_the_leaf(serve, card, monitor):
    generation = serve(card)["Card"]["Generation"]
    text, as_json = monitor(), monitor("--json")
    card.write("EF.5G_PROSE_DC", policies.policy_file(policies.direct_communication() | {
        0x80: l16(plmns("262-02", "001-01", "999-70"))}))
    relay = policies.network_relay() | {0x92: u16(30), 0x8A: policies.l2_ids(0x8A0002)}
    relay[0x8C] = relay[0x8C].replace(bytes([9, 59, 100]), bytes([9, 58, 100]))
    del relay[0x9B]
    card.write("EF.5G_PROSE_U2NRU", policies.policy_file(relay))
    save(card, serve.image)
    for process in (text, as_json):
        process.wait_for_log("Generation.*\n")

    assert lines(text)[:2] == ["daemon-present", "card/0 card-added "
                               f"(Source: image, Device: {serve.image}, State: ready)"]
    assert [line for line in lines(text) if " -> " in line] == ["card/0 " + line for line in (
        "DirectCommunication.ServedByNgRan.Plmns[0]: (absent) -> 262-02",
        "NetworkRelay.DiscoveryLayer2Ids[0]: 0x8a0001 -> (absent)",
        "NetworkRelay.QosMappingRules[1].Pqi: 59 -> 58",
        "NetworkRelay.Privacy.TimerSeconds: 600 s -> 30 s",
        "NetworkRelay.WarningBroadcast.Layer2Ids: [0xee0001] -> (absent)",
        "NetworkRelay.WarningBroadcast.Pqi: 55 -> (absent)",
        "NetworkRelay.WarningBroadcast.DelayBudgetPercent: 80 % -> (absent)",
        "NetworkRelay.WarningBroadcast.TxProfile: drx-incompatible -> (absent)",
        f"Card.Generation: {generation} -> {generation + 1}")]
    changed = {"Event": "changed", "Card": 0}
    assert changed | {"Interface": "NetworkRelay", "Field": "QosMappingRules[1].Pqi", "Old": 59,
                      "New": 58} in events(as_json)
    assert changed | {"Interface": "DirectCommunication", "Field": "ServedByNgRan.Plmns[0]",
                      "New": ["262", "02"]} in events(as_json)
    assert text.stop(signal.SIGINT) == 0 and as_json.stop() == 0


def test_the_daemon_coming_and_going(serve, card, monitor, bus):
    process = monitor("--json")
    for count in (1, 2):
        serve(card)
        process.wait_until(lambda: process.log.count("card-added") == count)
        serve.daemon.kill()
        process.wait_until(lambda: process.log.count("daemon-absent") == count + 1)
    assert [event["Event"] for event in events(process) if event["Event"][:4] in ("daem", "card")] \
        == ["daemon-absent"] + ["daemon-present", "card-added", "card-removed", "daemon-absent"] * 2

    bus.process.stop()
    assert process.wait() == 1 and "Lost the connection" in process.log


def test_a_card_in_a_reader_from_insertion_to_removal(pcscd, start_daemon, card, monitor, client):
    start_daemon("--pcsc", "--poll-interval=0.05")
    process = monitor()
    uicc = pcscd.insert(Uicc(card))
    process.wait_for_log("card/0 interface-added: EndUe")
    client.wait_for_state()
    card.set_service("EF.5G_PROSE_ST", 3, False)
    uicc.refresh(0x01, "EF.5G_PROSE_ST")
    process.wait_for_log("card/0 interface-removed: NetworkRelay")
    pcscd.remove()
    process.wait_for_log("card/0 card-removed\n")

    seen = lines(process)
    assert "card/0 Card.State: reading -> ready" in seen
    assert "card/0 refreshed (Mode: file-change, Files: [3F00/7FFF/5FF0/4F01])" in seen
    assert "card/0 Card.ProseServices[2]: 3 network-relay -> (absent)" in seen
    assert "card/0 Card.Files.EF_5G_PROSE_U2NRU.Status: ok -> not-available" in seen
    assert any(line.startswith("Manager.Sources[") for line in seen)


def test_one_card_of_several(start_daemon, monitor, client, tmp_path):
    paths = [images.save(testcard.build(), tmp_path / name) for name in ("first", "second")]
    start_daemon(*(f"--image={path}" for path in paths))
    process = monitor("1")
    for number, path in enumerate(paths):
        save(testcard.build(routing_indicator=f"5{number}"), path)
        client.wait_for(lambda: client.card(number)["FiveGs"]["RoutingIndicator"] == f"5{number}")
    process.wait_for_log("card/1 FiveGs.RoutingIndicator: 1234 -> 51")
    assert "card/0" not in process.log
