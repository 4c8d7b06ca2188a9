# SPDX-License-Identifier: MIT
"""The service: its objects, the order of its signals, and the arguments of its methods."""

import copy
import time

import pytest
from gi.repository import GLib

from rig import images, policies, testcard
from rig.bus import NAME, ROOT, CallError, card_path
from rig.environment import program
from rig.process import run
from rig.uicc import Stall, Uicc


def error_of(call, *arguments, **where):
    with pytest.raises(CallError) as caught:
        call(*arguments, **where)
    return caught.value.name.rpartition(".")[2]


def state_signals(client):
    return [signal for signal in client.signals if signal.member != "Refreshed"]


def save_and_wait(serve, client, card):
    """Returns the signals that the change brings."""
    generation = client.card()["Card"]["Generation"]
    client.signals.clear()
    images.save(card, serve.image)
    client.wait_for_generation(generation)
    client.sync()
    return state_signals(client)


@pytest.mark.smoke
def test_manager(serve, card, client):
    serve(card)
    manager = client.get_all("Manager", ROOT)

    assert run([program("prosed"), "--version"]).stdout == f"prosed {manager['Version']}\n"
    assert [(entry["Source"], entry["Device"], entry["State"])
            for entry in manager["Sources"]] == [("image", str(serve.image), "ok")]
    assert client.managed_objects() == client.objects


def test_only_real_cards_have_objects(serve, card, client):
    serve(card)

    for name in ("card/1", "card/00", "card/0x", "card/0/0", "card/4294967296", "card"):
        assert error_of(client.get, "Card", "State", f"{ROOT}/{name}").startswith("Unknown")
        assert error_of(client.call, "Reload", path=f"{ROOT}/{name}").startswith("Unknown")


def test_properties_cannot_be_set(serve, card, client):
    serve(card)

    assert error_of(client.call, "Set", "ssv", f"{NAME}.Card", "State", GLib.Variant("s", "failed"),
                    interface="org.freedesktop.DBus.Properties") == "PropertyReadOnly"


@pytest.mark.pcsc
def test_no_pcscd_is_a_state(start_daemon, start_pcscd, client):
    def states():
        return {entry["State"] for entry in client.get("Manager", "Sources", ROOT)}

    pcscd = start_pcscd(start=False)
    start_daemon("--pcsc")
    client.wait_for(lambda: states() == {"unavailable"})
    assert "pcscd" in client.get("Manager", "Sources", ROOT)[0]["Reason"]

    pcscd.start()
    client.wait_for(lambda: any(
        entry["State"] == "no-card" for signal in client.signals if signal.path == ROOT
        for entry in signal.arguments[1]["Sources"]))


@pytest.mark.pcsc
def test_lowest_free_number_and_generation_goes_on(start_daemon, start_pcscd, client):
    def insert(reader, indicator, number):
        pcscd.insert(Uicc(testcard.build(routing_indicator=indicator), protocol=1), reader=reader)
        assert client.wait_for_state("ready", number)["FiveGs"]["RoutingIndicator"] == indicator

    def note_generation(signal):
        if "Generation" in str(signal.arguments) and card_path(0) in (signal.path,
                                                                      signal.arguments[0]):
            generations.append(client.card(0)["Card"]["Generation"])

    generations = []
    client.observers.append(note_generation)
    pcscd = start_pcscd(readers=3)
    start_daemon("--pcsc")
    insert(0, "10", 0)
    insert(1, "11", 1)
    pcscd.remove(0)
    client.wait_for_removal(0)
    insert(2, "12", 0)

    assert client.managed_objects() == client.objects
    assert client.card(1)["FiveGs"]["RoutingIndicator"] == "11"
    assert len(generations) >= 4
    assert generations == list(range(1, len(generations) + 1))


@pytest.mark.smoke
def test_one_change_is_signalled_in_order(serve, card, client):
    card.set_service("EF.5G_PROSE_ST", 2, False)
    before = copy.deepcopy(serve(card))

    card.set_service("EF.5G_PROSE_ST", 2, True)
    card.set_service("EF.5G_PROSE_ST", 3, False)
    card.write("EF.Routing_Indicator", testcard.routing_indicator_file("55"))
    card.write("EF.5G_PROSE_DD", policies.policy_file(policies.direct_discovery(4102444801)))
    removed, added, *others, last = save_and_wait(serve, client, card)

    assert (removed.member, removed.arguments[1]) == ("InterfacesRemoved", [f"{NAME}.NetworkRelay"])
    assert (added.member, [*added.arguments[1]]) == ("InterfacesAdded",
                                                     [f"{NAME}.DirectCommunication"])
    assert [signal.arguments for signal in others] == [
        (f"{NAME}.DirectDiscovery", {"ValidUntil": 4102444801}, []),
        (f"{NAME}.FiveGs", {"RoutingIndicator": "55"}, []),
    ]
    interface, changed, _ = last.arguments
    assert interface == f"{NAME}.Card"
    assert changed["Generation"] == before["Card"]["Generation"] + 1
    assert all(value != before["Card"][name] for name, value in changed.items())
    assert client.managed_objects() == client.objects


def test_nothing_new_signals_nothing(serve, card, client):
    serve(card)
    client.signals.clear()

    client.call("Reload")
    client.sync()

    assert state_signals(client) == []


def test_a_new_key_raises_generation_alone(serve, card, client):
    generation = serve(card)["Card"]["Generation"]
    old, new = testcard.DISCOVERY_KEYS["PGK 1"], bytes(range(32))

    card.write("EF.PROSE_POLICY", [record.replace(old, new) for record in
                                   card["EF.PROSE_POLICY"].data])
    signal, = save_and_wait(serve, client, card)

    assert signal.arguments == (f"{NAME}.Card", {"Generation": generation + 1}, [])
    assert repr(new) in repr(client.call("GetDiscoveryKeys"))


@pytest.mark.pcsc
def test_refreshed_names_mode_and_files(serve, card, client):
    serve(card, "t1", "--poll-interval=0.1")

    serve.uicc.refresh(0x01, "EF.Routing_Indicator")

    signal, = client.wait_for(lambda: [s for s in client.signals if s.member == "Refreshed"])
    assert (signal.path, signal.interface) == (card_path(), "Card")
    assert signal.arguments == ("file-change", ["3F00/7FFF/5FC0/4F0A"])


def test_expired_turns_true_at_valid_until(serve, card, client):
    def note_time(signal):
        if signal.member == "PropertiesChanged" and signal.arguments[1] == {"Expired": True}:
            signalled.append((signal.arguments[0], time.time()))

    signalled = []
    client.observers.append(note_time)
    serve(card)
    # On a slow machine the policy may have expired before it is read, so try with more time.
    for margin in (2, 6, 20):
        valid_until = int(time.time()) + margin
        card.write("EF.5G_PROSE_DD", policies.policy_file(policies.direct_discovery(valid_until)))
        signals = save_and_wait(serve, client, card)
        if not signals[0].arguments[1].get("Expired", client.card()["DirectDiscovery"]["Expired"]):
            break

    (interface, when), = client.wait_for(lambda: signalled)
    client.sync()
    assert interface == f"{NAME}.DirectDiscovery"
    assert when >= valid_until
    assert list(client.signals[-1].arguments[1]) == ["Generation"]
    assert not client.card()["NetworkRelay"]["Expired"]


@pytest.mark.parametrize("valid_until", [1, 2**31 + 5, 2**32 + 5, 0xFFFFFFFFFF])
def test_far_times(serve, client, valid_until):
    serve(testcard.build(valid_until=valid_until))
    client.call("Reload")

    policy = client.get_all("DirectDiscovery")
    assert (policy["ValidUntil"], policy["Expired"]) == (valid_until, valid_until <= time.time())


@pytest.mark.pcsc
def test_bad_pin_requests_spend_no_try(serve, card, client):
    pin = card.require_pin()
    generation = serve(card, "t1", state="pin-required")["Card"]["Generation"]

    def send(value, **options):
        return client.call("SendPin", "sa{sv}", value, options)

    for value in ("", "123", "123456789", "12a4", "١٢٣٤"):
        assert error_of(send, value) == "InvalidArgs"
    assert error_of(send, "0000", AllowLastTri=GLib.Variant("b", True)) == "InvalidArgs"
    assert error_of(send, "0000", AllowLastTry=GLib.Variant("s", "yes")) == "InvalidArgs"
    assert error_of(send, "0000", Generation=GLib.Variant("u", generation)) == "InvalidArgs"
    assert error_of(send, "0000", Generation=GLib.Variant("t", generation - 1)) == "CardChanged"
    assert error_of(client.call, "SendPuk", "ssa{sv}", "1234", "1234", {}) == "InvalidArgs"
    assert error_of(client.call, "GetDiscoveryKeys") == "WrongState"
    assert pin.tries == 3

    send(pin.value, Generation=GLib.Variant("t", generation), AllowLastTry=GLib.Variant("b", False))
    client.wait_for_state("ready")


@pytest.mark.pcsc
def test_no_identity_before_the_card_is_read(start_daemon, pcscd, card, client):
    uicc, stall = Uicc(card, protocol=1), Stall()
    uicc.intercept(stall, when=lambda apdu: apdu[1] == 0xB0)
    pcscd.insert(uicc)
    start_daemon("--pcsc")
    client.wait_for_state("reading")

    assert error_of(client.call, "GetIdentity") == "WrongState"
    stall.release()
    client.wait_for_state("ready")
    assert testcard.IMSI in client.call("GetIdentity").values()
