# SPDX-License-Identifier: MIT
"""The events of a card in a QMI modem."""

import threading

from rig import modem_wire as wire
from rig.card import BER_TLV
from rig.modem import Modem, ignore, lose_reply, path_of, refuse

from .lane import LOCKS, Lane

MODES = {
    "file-change": wire.FCN, "init": wire.INIT, "init-file-change": wire.INIT_FCN,
    "init-full-change": wire.INIT_FULL_FCN, "application-reset": wire.APP_RESET,
    "session-reset": wire.SESSION_RESET,
}
WITH_FILES = ("file-change", "init-file-change", "session-reset")
ENDINGS = {"success": wire.END_WITH_SUCCESS, "failure": wire.END_WITH_FAILURE, "no-end": None}

# Not the requests that open a channel or allocate an id: if their reply is lost, so is the number.
READS = (*wire.FILE_REQUESTS, wire.SEND_APDU)
# Reading the card takes more of these, whichever of its services are off.
LAST_POSITION = 30

NONSENSE = (
    refuse(wire.INTERNAL),
    refuse(wire.DEVICE_NOT_READY),
    refuse(wire.INTERNAL, 0x6F00),
    lambda request, proceed: wire.Reply(proceed().tlvs, None),
    lambda request, proceed: wire.Reply({}),
)


class QmiLane(Lane):
    EVENTS = {
        ("refresh", "file-change"): 25,
        **{("refresh", mode): 3 for mode in MODES if mode != "file-change"},
        ("refresh", "file-change", "failure"): 2,
        ("refresh", "file-change", "no-end"): 2,
        ("refresh_with_reset",): 3,
        ("burst",): 8,
        ("change_at_request",): 3,
        ("change_file_being_read",): 3,
        ("switch_profile",): 4,
        **{("switch_profile", lock): 0.5 for lock in LOCKS},
        ("reset",): 3,
        ("swap",): 3,
        ("pull_at_request",): 3,
        ("nonsense_at_request",): 4,
        ("file_fails_for_a_while",): 1,
        ("lose_message",): 3,
        ("unplug_at_request",): 2,
        ("reboot_at_request",): 2,
        ("reload",): 3,
        ("read_registration",): 2,
    }

    def __init__(self, stage, number, **firmware):
        super().__init__(stage, number)
        self.modem = Modem(self.card, **firmware)
        self.device = str(self.modem.path)

    def close(self):
        super().close()
        self.modem.close()

    @property
    def uicc(self):
        return self.modem.slots[0].uicc

    def leftovers(self):
        if (count := len(self.modem.uim_clients)) != 1:
            return f"{count} client ids are taken"
        if self.logical_channels > 0:
            return f"{self.logical_channels} logical channels are open"
        return None

    def forget(self):
        for record in (self.modem.hooks, self.modem.log, self.uicc.log):
            record.clear()

    def traffic(self):
        return self.modem.log

    def _at_request(self, hook, times=1):
        """Has the card read, and waits until `hook` has dealt with one of the requests."""
        def noting(request, proceed):
            reply = hook(request, proceed)
            done.set()
            return reply

        done = threading.Event()
        with self.modem.lock:
            self.modem.intercept(noting, *READS, skip=self.random.randrange(LAST_POSITION),
                                 times=times)
            self.disturb()
        self.wait(done.is_set, "the request to intercept")

    def _at_file(self, hook, times=None):
        """Has the card read, with `hook(file, reply)` after each read of one of its files."""
        def guarded(request, proceed):
            return hook(file, proceed())

        with self.modem.lock:
            self.disturb()
            file = self.random.choice(self.edition.stamped_files)
            if self.card[file].structure == BER_TLV:
                self.modem.intercept(guarded, wire.SEND_APDU, times=times)
            else:
                self.modem.intercept(guarded, wire.READ_TRANSPARENT, wire.READ_RECORD, times=times,
                                     path=path_of(self.card, file))
        return file

    def _replace_card(self):
        self.card = self.any_new_card()
        self.modem.insert(self.card)

    # ---- REFRESH ----

    def _start_refresh(self, mode):
        # No request is answered between the change and the news of it.
        with self.modem.lock:
            files = self.change()
            return self.modem.start_refresh(MODES[mode], *(files if mode in WITH_FILES else ()))

    def refresh(self, mode, ending="success"):
        refresh = self._start_refresh(mode)
        self.wait(lambda: refresh.is_complete, "the start stage to be completed")
        if ENDINGS[ending]:
            refresh.send(ENDINGS[ending])

    def announce_change(self):
        self._start_refresh("file-change").send(wire.END_WITH_SUCCESS)

    def disturb(self):
        self._start_refresh("init-full-change").send(wire.END_WITH_SUCCESS)

    def refresh_with_reset(self):
        with self.modem.lock:
            self.change()
            self.modem.refresh(wire.RESET)

    def change_at_request(self):
        def hook(request, proceed):
            self.announce_change()
            return proceed()

        self._at_request(hook)

    def change_file_being_read(self):
        def hook(file, reply):
            self.modem.start_refresh(mode, *self.revise(file)).send(wire.END_WITH_SUCCESS)
            done.set()
            return reply

        done, mode = threading.Event(), self.random.choice((wire.FCN, wire.SESSION_RESET))
        file = self._at_file(hook, times=1)
        self.wait(done.is_set, f"{file} to be read")

    # ---- Resets and other cards ----

    def switch_profile(self, lock=None):
        self.modem.refresh(wire.RESET, becomes=self.new_card(lock))

    def reset(self):
        with self.modem.lock:
            self.change()
            self.modem.reset_card()

    def swap(self):
        self.modem.remove()
        self.pause(0.02)
        self._replace_card()

    # ---- Faults ----

    def pull_at_request(self):
        def hook(request, proceed):
            self.modem.remove()
            return proceed()

        self._at_request(hook)
        self._replace_card()

    def nonsense_at_request(self):
        self._at_request(self.random.choice(NONSENSE), times=self.random.randint(1, 2))

    def file_fails_for_a_while(self):
        self.wait_until_unreadable(
            self._at_file(lambda file, reply: wire.Reply(error=wire.INTERNAL)))
        self.modem.hooks.clear()

    def lose_message(self):
        self._at_request(self.random.choice((ignore, lose_reply)))

    def unplug_at_request(self):
        self._at_request(ignore)
        self.modem.unplug()
        self.change()
        self.pause(0.1)
        self.modem.plug()

    def reboot_at_request(self):
        def hook(request, proceed):
            self.change()
            self.modem.reboot(announce)
            return proceed()

        announce = self.random.random() < 0.5
        self._at_request(hook)
