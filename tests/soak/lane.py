# SPDX-License-Identifier: MIT
"""A lane is one reader or modem with its card, on which events happen one after the other."""

import functools
import time
from random import Random

from gi.repository import GLib

from rig import values
from rig.bus import PROPERTIES, long_name
from rig.peer import Peer, outcome
from rig.testcard_values import REGISTRATION

from .audience import unpack_shared
from .editions import Edition

SERIALS_PER_LANE = 1_000_003
CHANGES = (Edition.revised, Edition.rekeyed, Edition.with_service_toggled)
LOCKS = ("pin", "mistyped-pin", "universal-pin", "puk")
WRONG_PIN = "0000"
# What a call may come to while the daemon is still busy with the event.
PASSING_ERRORS = {"WrongState", "CardChanged", "Busy", "Failed", "UnknownObject", "UnknownMethod",
                  "UnknownInterface"}


class Lane:
    """
    An event changes the card through `change` and `new_card`, so that `editions` has all that the
    bus may show until the next `settle`. A subclass has:
      EVENTS             the weight of each event, by the name of its method and its arguments
      device, uicc       Card.Device, and the Uicc that is in the device
      announce_change()  changes files, and has the card name them in a REFRESH
      disturb()          the same, but has everything read again
      leftovers()        what is still to be done or given back on the card's side, or None
      traffic()          the exchanges or requests of this event
      forget()           drops the hooks and logs of the last event
    """

    def __init__(self, stage, number):
        self.stage = stage
        self.random = Random(f"{stage.seed} lane {number}")
        self.editions = [Edition.of_new_card((number + 1) * SERIALS_PER_LANE)]
        self.card = self.edition.build()
        self._settled = (None, None)  # the Edition, and the Verdict on it
        self._mistypes = False
        self._tries = 3
        self._caller = Peer(stage.bus)

    def close(self):
        self._caller.close()

    @property
    def edition(self):
        return self.editions[-1]

    @property
    def logical_channels(self):
        return len(self.uicc.open_channels) - 1

    def wait(self, condition, what):
        return self.stage.wait(condition, f"{self.device}: {what}")

    def play(self, event):
        method, *arguments = event
        getattr(self, method)(*arguments)
        self.settle()
        self.forget()

    # ---- Changing the card ----

    def change(self, count=None):
        """Changes contents, keys or service bits in one step, and returns the files' names."""
        kinds = self.random.choices(CHANGES, k=count or self.random.choice((1, 1, 2, 4)))
        # Two changes of a service bit may cancel out, but not with a new stamp after them.
        if len(kinds) > 1 or len(self.editions) > 1:
            kinds.append(Edition.revised)
        return self._apply(kinds)

    def revise(self, file):
        return self._apply([functools.partial(Edition.revised, file=file)])

    def _apply(self, kinds):
        edition, files = self.edition, []
        for kind in kinds:
            edition, file = kind(edition, self.random)
            files.append(file)
        self.editions.append(edition)
        with self.card.lock:
            for file in files:
                edition.write(self.card, file)
        return list(dict.fromkeys(files))

    def new_card(self, lock=None):
        """`lock` is None or one of LOCKS."""
        self.editions.append(Edition.of_new_card(self.edition.serial + 1))
        card = self.edition.build()
        self._mistypes = lock == "mistyped-pin"
        self._tries = 0 if lock == "puk" else 3
        if lock:
            card.require_pin(lock == "universal-pin", value=f"{self.edition.card % 9000 + 1000}",
                             tries=self._tries)
        return card

    def any_new_card(self):
        return self.new_card(self.random.choice(LOCKS) if self.random.random() < 0.15 else None)

    def wait_for_verdict(self, condition, what):
        agreed = self.stage.audience.agreed
        self.wait(lambda: (verdict := agreed(self.device)) and condition(verdict), what)

    def wait_until_unreadable(self, file):
        name = values.file_name(file)
        self.wait_for_verdict(
            lambda verdict: verdict["Files"].get(name, {}).get("Status") == "unreadable",
            f"{name} to be unreadable")

    def pause(self, longest):
        """Varies how far the daemon gets before the next step. Nothing depends on it."""
        time.sleep(self.random.random() * longest)

    # ---- Events that are the same on every transport ----

    def burst(self):
        for _ in range(self.random.randint(2, 12)):
            self.announce_change()
            self.pause(0.01)

    def reload(self):
        """One file, since nothing can tell the daemon that two have changed together."""
        self.change(1)
        self.wait(lambda: self._call_current("Reload") is not None, "Reload to succeed")

    def read_registration(self):
        """While the card is being read for a REFRESH."""
        self.disturb()
        found = self.wait(lambda: self._call_current("ReadRegistration"), "the registration")
        values.assert_same(found, [REGISTRATION])

    # ---- Calls ----

    def _call(self, verdict, method, *arguments, **options):
        """The reply's arguments, or None after an error that will pass."""
        reply = self._caller.call(method, *arguments, path=verdict.path, **options)
        if outcome(reply) in PASSING_ERRORS:
            return None
        assert outcome(reply) == "ok", f"{method}: {reply.get_error_name()} {reply.get_body()}"
        return unpack_shared(reply.get_body()) if reply.get_body() else []

    def _call_current(self, method):
        verdict = self.stage.audience.agreed(self.device)
        return verdict and self._call(verdict, method)

    def _unlock(self, verdict):
        pin = self.card.pins[self.card.pin_reference]
        assert (pin.tries, pin.puk_tries) == (self._tries, 10), f"a try was spent unasked: {pin}"
        if verdict["TriesLeft"].get("Pin") != pin.tries:
            return
        # The object's path may have passed to another lane's card by now.
        options = {"Generation": GLib.Variant("t", verdict["Generation"])}
        if pin.tries == 0:
            self._call(verdict, "SendPuk", "ssa{sv}", pin.puk, pin.value, options)
        elif self._mistypes:
            reply = self._caller.call("SendPin", "sa{sv}", WRONG_PIN, options, path=verdict.path)
            self._mistypes = pin.tries == self._tries
            assert pin.tries >= self._tries - 1 and outcome(reply) != "ok"
        else:
            self._call(verdict, "SendPin", "sa{sv}", pin.value, options)
        self._tries = pin.tries

    # ---- Settling ----

    def _is_locked(self):
        return self.card.pin_reference not in (None, *self.uicc.verified)

    def _obstacle(self):
        """Why the bus does not equal the card yet, or None."""
        edition, verdict = self.edition, self.stage.audience.agreed(self.device)
        if not verdict:
            return f"the first client has {self.stage.audience.mirrors[0].shown.get(self.device)}"
        if verdict["State"] in ("pin-required", "puk-required") and self._is_locked():
            if not self.leftovers():
                self._unlock(verdict)
            return f"it stays locked: {verdict}; {self.leftovers()}"
        if not verdict.complete or edition not in verdict.editions:
            return f"the card is at edition {edition.serial}, and the bus has {verdict}"
        if verdict is self._settled[1] and edition is not self._settled[0]:
            return f"no Generation tells of edition {edition.serial}: {verdict}"
        if leftovers := self.leftovers():
            return leftovers

        section = list(verdict.interfaces)[edition.serial % len(verdict.interfaces)]
        for expected, method, *arguments in (
                (edition.discovery_keys, "GetDiscoveryKeys"), (edition.identity, "GetIdentity"),
                (verdict.interfaces[section], "GetAll", "s", long_name(section))):
            reply = self._call(verdict, method, *arguments,
                               interface=PROPERTIES if arguments else "Card")
            if reply != [expected] and (
                    difference := next(values.differences(reply, [expected]), None)):
                return f"{method}: {difference}"
        self._settled = (edition, verdict)
        return None

    def settle(self):
        obstacle = None

        def has_settled():
            nonlocal obstacle
            return not (obstacle := self._obstacle())

        try:
            self.wait(has_settled, "the bus to equal the card")
        except TimeoutError as error:
            raise AssertionError(f"{error}, but {obstacle}") from None
        self.editions = [self.edition]
