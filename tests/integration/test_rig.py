# SPDX-License-Identifier: MIT
"""The software card behaves as TS 102 221 says, so that tests against it mean something."""

import contextlib
import json

import pytest

from rig import images, testcard, toolkit
from rig.bus import Client
from rig.described_cards import RULES
from rig.pcsc_client import OtherProgram, PcscError
from rig.tlv import octets
from rig.uicc import READ_BINARY, Uicc, pull
from rig.values import differences

SELECT_USIM = "00a4040c10" + testcard.AID.hex()


def converse(uicc, *steps):
    for command, answer in steps:
        assert (command, uicc.exchange(octets(command)).hex()) == (command, octets(answer).hex())


def test_t0_needs_get_response_and_the_exact_length(card):
    fcp = card.fcp(card["EF.AD"])
    converse(Uicc(card),
             ("00a40804047fff6fad", "6a82"),
             (SELECT_USIM, "9000"),
             ("00a40804047fff6fad", f"61{len(fcp):02x}"),
             ("00c0000000", f"6c{len(fcp):02x}"),
             (f"00c00000{len(fcp):02x}", fcp.hex() + "9000"),
             ("00b0000000", "6c04"),
             ("00b0000004", "01001402 9000"),
             ("00c0000001", "6f00"))


def test_channels_have_their_own_selection(card):
    converse(Uicc(card, protocol=1, channels=2),
             (SELECT_USIM, "9000"),
             ("0070000001", "01 9000"),
             ("0070000001", "6a81"),
             ("01b0830000", "6a82"),
             ("00b0830000", "01001402 9000"),
             ("0070800100", "9000"),
             ("01b0820000", "6881"))


def test_pin_guards_files_and_counts_tries(card):
    card.require_pin(value="1234")
    converse(Uicc(card),
             (SELECT_USIM, "9000"),
             ("00b0850001", "6982"),
             ("0020000108 39393939ffffffff", "63c2"),
             ("0020000100", "63c2"),
             ("0020000108 31323334ffffffff", "9000"),
             ("00b0850001", "01 9000"))


def test_ber_tlv_object_comes_in_blocks(card):
    card.write("EF.URSP", {0x80: bytes(300)})
    converse(Uicc(card, protocol=1),
             (SELECT_USIM, "9000"),
             ("00a4090c045fc04f0b", "9000"),
             ("00b0000000", "6981"),
             ("80cb0080018000", "8082012c" + "00" * 252 + "62f1"),
             ("80cb000000", "00" * 48 + "9000"))


def test_proactive_command_waits_for_the_terminal_profile(card):
    uicc = Uicc(card)
    uicc.refresh(toolkit.FILE_CHANGE, "EF.ICCID")
    converse(uicc,
             ("80f2000c00", "9000"),
             ("80100000030101e0", "9112"),
             ("8012000012", "d010 8103010101 82028182 9205013f002fe2 9000"),
             ("801400000c 8103010101 82028281 830100", "9000"))
    assert uicc.terminal_responses[0].result == 0


@pytest.mark.parametrize("form", ["export", "fsdump"])
def test_image_gives_the_card_back(card, form, tmp_path):
    loaded = images.load(images.save(card, tmp_path / "image", form))
    assert ([(file.path, file.sfi, file.data) for file in loaded.mf.walk()]
            == [(file.path, file.sfi, file.data) for file in card.mf.walk()])


def test_both_dumps_of_a_real_card_load_alike(card_data):
    export, fsdump = (images.load(card_data / name)
                      for name in ("sja5.export.txt", "sja5.fsdump.json"))
    assert export["EF.Routing_Indicator"].data == fsdump["7fff/5fc0/4f0a"].data
    assert export["EF.Routing_Indicator"].data == octets("f0ffffff")
    assert export.fcp(export["EF.DRI"]).hex() == (
        "621f8202412183024f0fa506d00120d2010f8a01048b036f060380020007880178")


def test_cards_answer_through_pcscd(start_pcscd, card):
    pcscd = start_pcscd(readers=16)
    uiccs = {0: pcscd.insert(Uicc(card, protocol=0)), 15: pcscd.insert(Uicc(card, protocol=1), 15)}
    pcscd.restart()
    for number, uicc in uiccs.items():
        pcscd.process.wait_until(lambda: pcscd.readers[number].has_card)
        with OtherProgram(pcscd.readers[number]) as other:
            assert other.protocol == uicc.protocol
            assert other.select("2fe2") == octets("9000")
            assert other.transmit("00b000000a") == card["EF.ICCID"].data + octets("9000")
            other.reset()
            assert other.transmit("00b000000a") == octets("6986")
            uicc.intercept(pull, when=lambda apdu: apdu.ins == READ_BINARY)
            with contextlib.suppress(PcscError):
                assert other.transmit("00b000000a") == b""
        pcscd.process.wait_until(lambda: not pcscd.readers[number].has_card)


@pytest.mark.parametrize("found, problem", [
    ({"A": [True, 1.0]}, None),
    ({"A": [1, 1.0]}, ".A[0] is 1, not True"),
    ({"A": [True, 1.0001]}, ".A[1] is 1.0001, not 1.0"),
    ({"A": [True]}, ".A is [True], not [True, 1.0]"),
    ({"A": [True, 1.0], "B": 0}, ".B is unexpected: 0"),
    ({}, ".A is missing")])
def test_comparison_of_values_is_strict(found, problem):
    assert next(differences(found, {"A": [True, 1.0]}), None) == problem


def leaves(container):
    for key, value in container.items() if isinstance(container, dict) else enumerate(container):
        if isinstance(value, (dict, list)):
            yield from leaves(value)
        elif value is not None:
            yield container, key


def test_translation_of_a_description_drops_no_leaf(card_data):
    description = json.loads((card_data / "built/reference.expected.json").read_text())
    for file in description["files"].values():
        rule, = (rules[file["name"]] for rules in RULES.values() if file["name"] in rules)
        original = repr(rule(file["values"]))
        for container, key in leaves(file["values"]):
            value = container[key]
            container[key] = not value if value in (0, 1) else value + type(value)(1)
            with contextlib.suppress(AssertionError, LookupError, TypeError, ValueError):
                if repr(rule(file["values"])) == original:
                    pytest.fail(f"{key} = {value!r} in {file['name']} is not compared")
            container[key] = value


def test_client_mirrors_objects_from_signals(bus):
    client = Client(bus)
    bus.busctl("emit", "/org/prosed/Usim1", "org.freedesktop.DBus.ObjectManager", "InterfacesAdded",
               "oa{sa{sv}}", "/org/prosed/Usim1/card/0", 1, "org.prosed.Usim1.Card", 2,
               "State", "s", "ready", "Atr", "ay", 2, 0x3B, 0)
    assert client.wait_for_state("ready") == {"Card": {"State": "ready", "Atr": b"\x3b\0"}}
    client.close()
