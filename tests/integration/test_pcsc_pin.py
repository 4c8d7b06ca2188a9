# SPDX-License-Identifier: MIT
"""PINs on a card in a reader: one request spends at most one try, on the card that is meant."""

import pytest
from gi.repository import GLib

from pcsc_common import (ERROR, QUICK_POLL, file_status, routing_indicator, wait_for_rest,
                         wait_for_routing_indicator)
from rig import testcard
from rig.bus import CallError, card_path
from rig.card import PIN1, UNIVERSAL_PIN
from rig.environment import wait_until
from rig.pcsc_client import OtherProgram
from rig.tlv import octets
from rig.uicc import UNBLOCK, VERIFY, Pulled, Uicc

pytestmark = pytest.mark.pcsc
LAST_TRY = {"AllowLastTry": GLib.Variant("b", True)}


def spends_a_try(apdu):
    return apdu.ins in (VERIFY, UNBLOCK) and len(apdu.data) > 0


def attempts(uicc):
    return [entry.command for entry in uicc.log if spends_a_try(entry.command)]


def send(client, *codes, options=None, **where):
    """Returns the last part of the error's name, or None."""
    method, signature = ("SendPin", "sa{sv}") if len(codes) == 1 else ("SendPuk", "ssa{sv}")
    try:
        return client.call(method, signature, *codes, options or {}, **where)
    except CallError as error:
        assert not any(code and code in error.message for code in codes)
        return error.name.removeprefix(ERROR).rpartition(".")[2]


def tries(client):
    left = client.get("Card", "TriesLeft")
    return left["Pin"], left["Puk"]


@pytest.mark.smoke
@pytest.mark.parametrize("via, channels", [("t0", 4), ("t1", 1)])
def test_pin_unlocks_the_card(serve, client, card, via, channels):
    pin = card.require_pin()
    found = serve(card, via, "--verbose", state="pin-required", channels=channels)
    assert list(found) == ["Card"] and file_status(found, "EF_UST") == "locked"
    assert tries(client) == (3, 10) and not attempts(serve.uicc)

    assert send(client, pin.value) is None
    assert routing_indicator(client.wait_for_state()) == "1234"
    assert [apdu.data for apdu in attempts(serve.uicc)] == [b"4729\xff\xff\xff\xff"]
    assert send(client, pin.value) == "WrongState"
    assert "34373239" not in serve.daemon.log.replace(" ", "")


def test_universal_pin(serve, client, card):
    pin = card.require_pin(universal=True)
    serve(card, "t0", state="pin-required")
    assert send(client, pin.value) is None
    client.wait_for_state()
    assert [apdu.p2 for apdu in attempts(serve.uicc)] == [UNIVERSAL_PIN]


def test_from_wrong_pins_to_the_puk(serve, client, card):
    pin = card.require_pin()
    serve(card, "t0", state="pin-required")
    for malformed in ("", "123", "123456789", "12a4"):
        assert send(client, malformed) == "InvalidArgs"
    assert (send(client, "1111"), tries(client)) == ("WrongPin", (2, 10))
    assert (send(client, "2222"), tries(client)) == ("WrongPin", (1, 10))
    assert (send(client, pin.value), pin.tries) == ("LastTry", 1)
    assert send(client, "3333", options=LAST_TRY) in ("WrongPin", "Blocked")
    client.wait_for_state("puk-required")
    assert send(client, pin.value, options=LAST_TRY) is not None
    assert len(attempts(serve.uicc)) == 3

    assert (send(client, "11111111", "5555"), tries(client)) == ("WrongPin", (0, 9))
    assert send(client, pin.puk, "5555") is None
    client.wait_for_state()
    assert (pin.value, tries(client), len(attempts(serve.uicc))) == ("5555", (3, 10), 5)


def test_card_that_is_blocked_for_good(serve, client, card):
    pin = card.require_pin(tries=0, puk_tries=0)
    assert "replaced" in serve(card, "t1", state="puk-required")["Card"]["StateReason"]
    assert send(client, pin.puk, "5555", options=LAST_TRY) == "Blocked"
    assert not attempts(serve.uicc)


def test_last_try_is_judged_by_the_counter_on_the_card(serve, client, card):
    pin = card.require_pin()
    serve(card, "t0", state="pin-required")
    pin.tries = 1  # spent by another program
    assert (send(client, "1111"), tries(client)) == ("LastTry", (1, 10))
    assert not attempts(serve.uicc)


def test_nothing_is_replayed_after_a_reset_or_a_restart(serve, start_daemon, pcscd, client, card):
    pin = card.require_pin()
    serve(card, "t0", QUICK_POLL, state="pin-required")
    assert send(client, pin.value) is None
    client.wait_for_state()
    with OtherProgram(pcscd.readers[0]) as other:
        other.reset()
    assert list(client.wait_for_state("pin-required")) == ["Card"]

    assert send(client, "1111") == "WrongPin"
    serve.daemon.stop()
    start_daemon("--pcsc", QUICK_POLL)
    client.wait_for_state("pin-required")
    wait_for_rest_while_locked(serve.uicc)
    assert (pin.tries, len(attempts(serve.uicc))) == (2, 2)


def wait_for_rest_while_locked(uicc):
    """Each poll of a locked card asks for the counter."""
    mark = len(uicc.log)
    wait_until(lambda: len(uicc.commands(VERIFY, mark)) >= 3)


@pytest.mark.parametrize("fault", ["pulled", "lost", "6c08"])
def test_pin_is_not_sent_again_when_its_answer_goes_wrong(serve, pcscd, client, card, fault):
    def spoil(apdu, proceed):
        proceed()
        if fault == "pulled":
            raise Pulled
        return "90" if fault == "lost" else fault

    pin = card.require_pin()
    serve(card, "t0", QUICK_POLL, state="pin-required")
    serve.uicc.intercept(spoil, spends_a_try)
    assert send(client, "1111") in ("CardChanged", "Failed")
    if fault == "pulled":
        pcscd.insert(serve.uicc)
    client.wait_for(lambda: client.card()["Card"]["TriesLeft"]["Pin"] == 2)
    wait_for_rest_while_locked(serve.uicc)
    assert (pin.tries, len(attempts(serve.uicc))) == (2, 1)


@pytest.mark.parametrize("with_reset", [False, True])
def test_pin_never_reaches_the_card_that_replaced_its_own(serve, client, card, with_reset):
    card.require_pin()
    serve(card, "t0", state="pin-required")
    other = testcard.build_other()
    other.require_pin(value="8888")
    card.become(other)
    if with_reset:
        serve.uicc.reset()
    assert send(client, "4729") == "CardChanged"
    assert not attempts(serve.uicc)

    # The daemon has now seen the new card, and a request made from here on is meant for it.
    client.wait_for(lambda: send(client, "8888") is None)
    wait_for_routing_indicator(client, "77")


def test_pin_goes_to_the_named_card_only(pcscd, start_daemon, client, card):
    cards = [card, testcard.build_other()]
    start_daemon("--pcsc")
    for number, each in enumerate(cards):
        each.require_pin()
        pcscd.insert(Uicc(each), number)
        client.wait_for_state("pin-required", number)
    assert send(client, "4729", path=card_path(1)) is None
    assert routing_indicator(client.wait_for_state("ready", 1)) == "77"
    assert client.card(0)["Card"]["State"] == "pin-required"
    assert not attempts(pcscd.readers[0].uicc)


def test_pin_entered_by_another_program_is_noticed(serve, pcscd, client, card):
    card.require_pin()
    serve(card, "t0", QUICK_POLL, state="pin-required")
    with OtherProgram(pcscd.readers[0]) as other:
        assert other.transmit("0020000108", b"4729", "ffffffff") == octets("9000")
    assert routing_indicator(client.wait_for_state()) == "1234"


def test_initialization_refresh_asks_for_no_new_pin(serve, client, card):
    pin = card.require_pin()
    serve(card, "t1", QUICK_POLL, state="pin-required")
    send(client, pin.value)
    client.wait_for_state()
    card.write("EF.Routing_Indicator", testcard.routing_indicator_file("55"))
    serve.uicc.refresh(3)
    wait_for_routing_indicator(client, "55")
    wait_for_rest(client, serve.uicc)
    assert len(attempts(serve.uicc)) == 1


def test_reload_takes_the_counters_afresh(serve, client, card):
    serve(card, "t1")
    card.pins[PIN1].tries = 2
    client.call("Reload")
    assert tries(client) == (2, 10)
