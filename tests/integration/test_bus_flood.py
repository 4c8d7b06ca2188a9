# SPDX-License-Identifier: MIT
"""One client's flood of calls piles up neither card traffic nor memory, and starves nobody."""

import contextlib
import re
import signal
from pathlib import Path

import pytest

from rig import images
from rig.bus import BUS, OBJECT_MANAGER, ROOT
from rig.environment import wait_until
from rig.peer import Flags, Peer, outcome
from rig.uicc import Stall

EVERYTHING = dict(method="GetManagedObjects", path=ROOT, interface=OBJECT_MANAGER)
MIB = 1 << 20


@pytest.fixture
def flooder(bus):
    with contextlib.closing(Peer(bus)) as peer:
        yield peer


def statistics(client, name):
    return client.call("GetConnectionStats", "s", name, path="/org/freedesktop/DBus",
                       interface=BUS + ".Debug.Stats", destination=BUS)


def anonymous_memory(process):
    status = Path(f"/proc/{process.pid}/status").read_text()
    return 1024 * int(re.search(r"RssAnon:\s*(\d+)", status)[1])


@pytest.mark.pcsc
def test_reloads_share_their_card_traffic(serve, card, client, flooder):
    serve(card, "t1")
    start = len(serve.uicc.log)
    client.call("Reload")
    one_reload = len(serve.uicc.log) - start

    stall = Stall()
    serve.uicc.intercept(stall)
    start = len(serve.uicc.log)
    serials = flooder.send("Reload", times=100)
    flooder.send("Reload", times=2000, flags=Flags.NO_REPLY_EXPECTED)
    assert {outcome(reply) for reply in flooder.replies(serials[16:])} == {"LimitsExceeded"}
    assert outcome(flooder.call("Ping", interface=BUS + ".Peer")) == "ok"
    assert client.call("GetIdentity")
    stall.release()

    assert {outcome(reply) for reply in flooder.replies(serials[:16])} == {"ok"}
    assert len(serve.uicc.log) - start <= 3 * one_reload


def test_memory_stays_flat(start_daemon, card, client, flooder, tmp_path):
    # A sanitizer would hold on to what is freed.
    daemon = start_daemon(f"--image={images.save(card, tmp_path / 'card')}",
                          env={"ASAN_OPTIONS": "quarantine_size_mb=0"})
    client.wait_for_state("ready")

    def flood(times):
        for call in (EVERYTHING, dict(method="ReadRegistration"), dict(method="Reload")):
            flooder.send(**call, flags=Flags.NO_REPLY_EXPECTED, times=times)
            assert client.get("Card", "State") == "ready"
        assert outcome(flooder.call(**EVERYTHING)) == "ok"
        client.call("Reload")
        return anonymous_memory(daemon)

    before = flood(500)
    assert flood(10000) - before < 2 * MIB


def test_exit_while_the_bus_reads_nothing(serve, card, bus, client):
    serve(card)
    with contextlib.ExitStack() as stack:
        serve.daemon.popen.send_signal(signal.SIGSTOP)
        stack.callback(serve.daemon.popen.send_signal, signal.SIGCONT)
        for _ in range(10):
            peer = stack.enter_context(contextlib.closing(Peer(bus)))
            peer.send(**EVERYTHING, times=100)
            peer.call_bus("GetId")
        bus.process.popen.send_signal(signal.SIGSTOP)
        stack.callback(bus.process.popen.send_signal, signal.SIGCONT)
        serve.daemon.popen.send_signal(signal.SIGCONT)
        wait_until(lambda: "\nState:\tS" in Path(f"/proc/{serve.daemon.pid}/status").read_text(),
                   "the daemon to sleep")

        assert serve.daemon.stop() == 0


@pytest.mark.root
def test_a_client_that_never_reads_silences_nobody(serve, card, client, flooder):
    serve(card)
    sent = 0

    # Left alone, the backlog would grow until the bus stopped reading from the daemon.
    while "until it reads its replies" not in serve.daemon.log:
        sent += len(flooder.send(**EVERYTHING, times=100))
        assert client.get("Card", "State") == "ready"
        assert statistics(client, flooder.name)["OutgoingBytes"] < 16 * MIB
    backlog = statistics(client, flooder.name)["OutgoingBytes"]
    refused = flooder.send(**EVERYTHING, times=100)
    wait_until(lambda: statistics(client, flooder.name)["OutgoingMessages"] > sent)
    assert client.managed_objects() == client.objects

    assert statistics(client, flooder.name)["OutgoingBytes"] < backlog + 8 * MIB
    flooder.take(lambda message: message.get_reply_serial() == refused[-1] or flooder.inbox.clear())
    wait_until(lambda: outcome(flooder.call(**EVERYTHING)) == "ok", "the client to be forgiven")
