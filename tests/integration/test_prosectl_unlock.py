# SPDX-License-Identifier: MIT
"""prosectl unlock, from a pipe and on a terminal, with a card behind pcscd."""

import contextlib
import os
import select
import signal
import subprocess
import termios

import pytest

from rig import testcard
from rig.environment import TIMEOUT, program, wait_until
from rig.process import STRICT, TROUBLE
from rig.uicc import Uicc

PIN, PUK, NEW_PIN = "4729", "83650172", "580316"


class Terminal:
    """prosectl with a pseudo-terminal as its controlling terminal."""

    def __init__(self, bus, *arguments):
        self.master, self.slave = os.openpty()
        self.screen = ""
        self.mode_before = self.mode
        self.process = subprocess.Popen(
            ["setsid", "--ctty", "env", "--default-signal", program("prosectl"), *arguments],
            env=os.environ | STRICT | bus.env, stdin=self.slave, stdout=self.slave,
            stderr=self.slave)

    @property
    def mode(self):
        return termios.tcgetattr(self.slave)

    def shows(self, text):
        while select.select([self.master], [], [], 0)[0]:
            self.screen += os.read(self.master, 4096).decode()
        return text in self.screen

    def answer(self, prompt, keys):
        wait_until(lambda: self.shows(prompt), repr(prompt))
        os.write(self.master, keys.encode())

    def wait(self):
        status = self.process.wait(TIMEOUT)
        os.write(self.slave, b"<end>")
        wait_until(lambda: self.shows("<end>"))
        assert self.mode == self.mode_before and not TROUBLE.search(self.screen)
        return status

    def close(self):
        self.process.kill()
        self.process.wait()
        os.close(self.master)
        os.close(self.slave)


@pytest.fixture
def terminal(bus):
    with contextlib.ExitStack() as stack:
        yield lambda *arguments: stack.enter_context(contextlib.closing(Terminal(bus, *arguments)))


@pytest.fixture
def lock(serve, card):
    def start(**counters):
        pin = card.require_pin(**counters)
        serve(card, "t0", state="pin-required" if pin.tries else "puk-required")
        return pin

    return start


@pytest.fixture
def unlock(prosectl):
    def call(text, *arguments):
        result = prosectl("unlock", *arguments, input=text, check=False)
        return result.returncode, result.stdout + result.stderr

    return call


def test_pin_from_a_pipe(lock, unlock, client):
    pin = lock()
    for text in ("", "\n", "123\n", "123456789\n", "47a9\n", "47 29\n", "4729\0\n", "1" * 5000):
        status, output = unlock(text)
        assert status == 1 and "nothing was sent" in output and "47" not in output
    assert unlock(f"{PUK}\n{NEW_PIN}\n", "--puk")[0] == 1
    assert (pin.tries, pin.puk_tries) == (3, 10)

    assert unlock(f"1111\n{PIN}\n") == (5, "prosectl: Wrong PIN; 2 tries are left\n")
    assert pin.tries == 2
    assert unlock(f" {PIN}\r\n") == (0, "Card 0 is unlocked.\n")
    assert unlock("1111") == (0, "Card 0 needs no PIN.\n")
    assert pin.tries == 3 and client.get("Card", "State") == "ready"


def test_a_pin_is_never_taken_from_arguments(prosectl):
    for arguments in ([PIN], ["0", PIN], ["0042"]):
        result = prosectl("unlock", *arguments, check=False)
        assert result.returncode == 2 and arguments[-1] not in result.stderr


def test_the_last_tries_need_the_option_and_the_puk_its_own(lock, unlock, client):
    pin = lock(tries=1, puk_tries=2)
    status, output = unlock(PIN)
    assert status == 1 and "--last-try" in output and pin.tries == 1
    assert unlock("1111", "--last-try")[0] == 5
    client.wait_for_state("puk-required")

    status, output = unlock(f"12345678\n{NEW_PIN}\n")
    assert status == 1 and "--puk" in output
    assert unlock(f"{PUK}\n", "--puk")[0] == 1 and pin.puk_tries == 2
    assert unlock(f"12345678\n{NEW_PIN}\n", "--puk")[0] == 5
    status, output = unlock(f"{PUK}\n{NEW_PIN}\n", "--puk")
    assert status == 1 and "for good" in output and pin.puk_tries == 1
    assert unlock(f"{PUK}\n{NEW_PIN}\n", "--puk", "--last-try")[0] == 0
    assert pin.value == NEW_PIN
    client.wait_for_state("ready")


def test_a_card_without_puk_tries(lock, unlock):
    lock(tries=0, puk_tries=0)
    status, output = unlock(f"{PUK}\n{NEW_PIN}\n", "--puk", "--last-try")
    assert status == 1 and "no PUK tries left" in output


@pytest.mark.smoke
def test_pin_on_a_terminal_is_not_echoed(lock, terminal, client):
    lock(tries=2)
    user = terminal("unlock")
    user.answer("PIN of card 0 (2 tries left): ", PIN + "\n")
    assert user.wait() == 0 and PIN not in user.screen
    client.wait_for_state("ready")


def test_puk_on_a_terminal_asks_for_the_new_pin_twice(lock, terminal):
    pin = lock(tries=0)
    for again, status, value in (("580317", 1, PIN), (NEW_PIN, 0, NEW_PIN)):
        user = terminal("unlock")
        user.answer("PUK of card 0 (10 tries left): ", PUK + "\n")
        user.answer("New PIN: ", NEW_PIN + "\n")
        user.answer("New PIN again: ", again + "\n")
        assert (user.wait(), pin.value, pin.puk_tries) == (status, value, 10)
        assert PUK not in user.screen and NEW_PIN[:4] not in user.screen


def test_a_signal_restores_the_terminal(lock, terminal):
    pin = lock()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT):
        user = terminal("unlock")
        user.answer("PIN of card 0", PIN + ("\x03" if number == signal.SIGINT else ""))
        if number != signal.SIGINT:
            assert not user.mode[3] & termios.ECHO
            user.process.send_signal(number)
        assert user.wait() == -number
    assert pin.tries == 3


def test_echo_goes_off_again_after_a_stop(lock, terminal):
    lock()
    user = terminal("unlock")
    user.answer("PIN of card 0", "")
    termios.tcsetattr(user.slave, termios.TCSANOW, user.mode_before)
    user.process.send_signal(signal.SIGCONT)
    wait_until(lambda: not user.mode[3] & termios.ECHO)
    user.answer("", PIN + "\n")
    assert user.wait() == 0 and PIN not in user.screen


def test_a_pin_does_not_reach_a_card_put_in_during_the_prompt(lock, terminal, pcscd, client):
    lock()
    user = terminal("unlock")
    user.answer("PIN of card 0", "")
    other = testcard.build_other()
    other_pin = other.require_pin(value="9999")
    pcscd.remove()
    client.wait_for_removal()
    pcscd.insert(Uicc(other))
    client.wait_for_state("pin-required")
    user.answer("", PIN + "\n")
    assert user.wait() == 1 and other_pin.tries == 3


def test_a_pin_does_not_reach_a_daemon_started_during_the_prompt(lock, terminal, serve, client,
                                                                 start_daemon):
    pin = lock()
    user = terminal("unlock")
    user.answer("PIN of card 0", "")
    serve.daemon.stop()
    client.wait_for_removal()
    start_daemon("--pcsc")
    client.wait_for_state("pin-required")
    user.answer("", "1111\n")
    assert user.wait() == 1 and user.shows("restarted") and pin.tries == 3
