# SPDX-License-Identifier: MIT
"""The targets of scripts/bench that are counts, and so hold on any machine."""

import contextlib

import pytest

from bench import cards, counts
from rig.modem import Modem

IDLE_SECONDS = 2


@pytest.fixture(params=["test card", "measured card"])
def any_card(request, card):
    return card if request.param == "test card" else cards.load()


@pytest.mark.parametrize("protocol", [0, 1])
def test_exchanges_to_ready(serve, any_card, protocol):
    serve(any_card, f"t{protocol}")
    assert len(serve.uicc.log) <= counts.EXCHANGES_TO_READY[protocol]


@pytest.mark.parametrize("via", ["t0", "t1"])
def test_exchanges_for_a_refresh_of_one_file(serve, client, card, via):
    serve(card, via, "--poll-interval=0.2")
    assert counts.exchanges_for_refresh(client, serve.uicc) <= counts.EXCHANGES_FOR_REFRESH


@pytest.fixture
def serve_in_modem(start_daemon, client):
    """Returns the modem and the daemon."""
    with contextlib.ExitStack() as stack:
        def start(card):
            modem = stack.enter_context(contextlib.closing(Modem(card)))
            daemon = start_daemon(f"--qmi={modem.path}", "--qmi-direct")
            client.wait_for_state("ready")
            return modem, daemon

        yield start


@pytest.mark.qmi
def test_qmi_requests_to_ready(serve_in_modem, any_card):
    modem, _ = serve_in_modem(any_card)
    assert len(modem.log) <= counts.QMI_REQUESTS_TO_READY


@pytest.mark.qmi
def test_idle_modem_wakes_nothing(serve_in_modem, card):
    _, daemon = serve_in_modem(card)
    assert counts.idle_wake_ups([daemon], IDLE_SECONDS) == [0]


def test_idle_image_wakes_nothing(serve, card):
    serve(card)
    assert counts.idle_wake_ups([serve.daemon], IDLE_SECONDS) == [0]


def test_idle_reader_wakes_seldom(serve, card):
    """A poll, or the renewal of a wait, wakes it several times in a row; so take the better try."""
    serve(card, "t0", "--poll-interval=3600")
    assert any(counts.idle_wake_ups([serve.daemon], IDLE_SECONDS)[0]
               <= IDLE_SECONDS * counts.PCSC_WAKE_UPS_PER_SECOND for _ in range(2))
