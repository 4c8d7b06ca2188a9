# SPDX-License-Identifier: MIT
"""
Pulls or resets the card at every APDU of a read and of a REFRESH. The bus must end up equal to
the card, and show only whole states of one card on the way.

pcscd takes 400 ms to notice a removal, so the positions are shared out among 16 readers. Each
runs a scenario: a generator that yields the condition that it waits for.
"""

import os
import random

import pytest

from pcsc_common import contents, contents_as_image, wait_for_initialization
from rig import policies, testcard
from rig.uicc import FETCH, Pulled, Uicc

pytestmark = pytest.mark.pcsc
SEED = int(os.environ.get("PROSED_TEST_SEED", 1))
CHANGED_FILES = ("EF.Routing_Indicator", "EF.OPL5G", "EF.5G_PROSE_DD")


def small_card(build=testcard.build):
    """Still with every structure of file, a long file and two directories."""
    card = build(usim_services=(124, 129, 132, 139))
    card.write("EF.5G_PROSE_ST", "11")
    return card


def other_card():
    return small_card(testcard.build_other)


def update(card):
    card.write("EF.Routing_Indicator", testcard.routing_indicator_file("55"))
    card.write("EF.OPL5G", card["EF.OPL5G"].data[:1])
    card.write("EF.5G_PROSE_DD", policies.policy_file(policies.direct_discovery(4200000000)))
    return card


class Sweep:
    def __init__(self, client, pcscd, fault, options):
        self.client, self.pcscd, self.fault, self.options = client, pcscd, fault, options
        self.random = random.Random(SEED)
        self.states = {"first": contents_as_image(small_card()),
                       "updated": contents_as_image(update(small_card())),
                       "other": contents_as_image(other_card())}
        self.showing = {}  # by reader: the name of the last whole state
        client.observers.append(self.check)

    def check(self, signal):
        path = signal.arguments[0] if signal.member.startswith("Interfaces") else signal.path
        interfaces = self.client.objects.get(path, {})
        if "Card" not in interfaces:
            return
        cards = {interfaces[name]["ValidUntil"] == policies.VALID_UNTIL + 86400
                 for name in ("DirectDiscovery", "UsageReporting") if name in interfaces}
        if "FiveGs" in interfaces:
            cards.add(interfaces["FiveGs"]["RoutingIndicator"] == "77")
        assert len(cards) <= 1, f"{path} has parts of two cards after {signal.member}"

        changed = signal.arguments[1] if signal.member == "PropertiesChanged" else {}
        if "Generation" in changed or "org.prosed.Usim1.Card" in signal.arguments[1]:
            self.showing[interfaces["Card"]["Device"]] = self.name_of(interfaces)

    def name_of(self, interfaces):
        if interfaces["Card"]["State"] != "ready":
            assert interfaces["Card"]["State"] in ("reading", "failed")
            assert list(interfaces) == ["Card"]
            return None
        found = contents(interfaces)
        names = [name for name, state in self.states.items() if state == found]
        assert names, f"a state of no card, with the files {interfaces['Card']['Files']}"
        return names[0]

    def has_object(self, reader):
        return any(interfaces.get("Card", {}).get("Device") == reader.name
                   for interfaces in self.client.objects.values())

    def shows(self, reader, name):
        return lambda: self.showing.get(reader.name) == name

    def empty(self, reader):
        reader.remove(wait=False)
        yield lambda: not self.has_object(reader) and not reader.has_card
        self.showing.pop(reader.name, None)

    def strike(self, reader, uicc, position, counts, same):
        """Has the fault strike at a position, with the same card or another there afterwards."""
        swap, acts_first = self.random.random() < 0.7, self.random.random() < 0.5

        def hook(apdu, proceed):
            if self.fault == "pull":
                if acts_first:
                    proceed()
                raise Pulled
            if swap:
                uicc.card.become(other_card())
            uicc.reset()
            return proceed()

        struck = uicc.intercept(hook, counts, skip=position, times=1)
        yield None
        yield struck.is_set
        if self.fault == "pull":
            yield from self.empty(reader)
            reader.insert(Uicc(other_card() if swap else uicc.card, **self.options))
        yield self.shows(reader, "other" if swap else same)

    def during_read(self, reader, position):
        uicc = Uicc(small_card(), **self.options)
        steps = self.strike(reader, uicc, position, lambda apdu: True, "first")
        next(steps)
        reader.insert(uicc)
        yield from steps

    def during_refresh(self, reader, position):
        uicc = reader.insert(Uicc(small_card(), **self.options))
        yield self.shows(reader, "first")
        steps = self.strike(reader, uicc, position, lambda apdu: uicc.commands(FETCH), "updated")
        next(steps)
        with uicc.card.lock:
            update(uicc.card)
            uicc.refresh(1, *CHANGED_FILES)
        yield from steps

    def run(self, scenario, count):
        positions = self.random.sample(range(count), count)

        def work(reader):
            while positions:
                at[reader.name] = positions.pop()
                yield from self.empty(reader)
                yield from scenario(reader, at[reader.name])
            del at[reader.name]

        at = {reader.name: None for reader in self.pcscd.readers}
        waiting = {work(reader): lambda: True for reader in self.pcscd.readers}
        while waiting:
            due = self.client.wait_for(lambda: [key for key, holds in waiting.items() if holds()],
                                       f"seed {SEED}, positions {at}")
            for worker in due:
                waiting[worker] = next(worker, None)
                if not waiting[worker]:
                    del waiting[worker]

    def count_positions(self):
        """Of an undisturbed read and REFRESH, and of the poll after each."""
        reader = self.pcscd.readers[0]
        uicc = reader.insert(Uicc(small_card(), **self.options))
        self.client.wait_for(self.shows(reader, "first"))
        wait_for_initialization(uicc)
        of_read = len(uicc.log)
        with uicc.card.lock:
            update(uicc.card)
            uicc.refresh(1, *CHANGED_FILES)
        self.client.wait_for(self.shows(reader, "updated"))
        fetch = next(index for index, entry in enumerate(uicc.log) if entry.command.ins == FETCH)
        return of_read + 2, len(uicc.log) - fetch + 4


@pytest.mark.parametrize("fault, options", [
    ("pull", {"protocol": 0}), ("reset", {"protocol": 0}),
    ("reset", {"protocol": 1, "channels": 1})], ids=["pull", "reset", "reset-on-the-basic-channel"])
def test_fault_at_every_position(start_pcscd, start_daemon, client, fault, options):
    sweep = Sweep(client, start_pcscd(readers=16), fault, options)
    start_daemon("--pcsc", "--poll-interval=0.2")
    of_read, of_refresh = sweep.count_positions()
    assert of_read > 30 and of_refresh > 10
    sweep.run(sweep.during_read, of_read)
    sweep.run(sweep.during_refresh, of_refresh)
    client.sync()
    assert client.objects == client.managed_objects()
