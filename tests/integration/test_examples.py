# SPDX-License-Identifier: MIT
"""What consumers start from: the example clients, the busctl recipes and the interface XML."""

import itertools
import os
import re
import shlex
import signal

import pytest

from rig import images, policies, testcard
from rig.bus import card_path
from rig.environment import TREE, program
from rig.process import STRICT, TROUBLE, Process, run
from rig.tlv import l16
from rig.uicc import Uicc

RECIPES = (TREE / "docs/recipes.md").read_text()
SAMPLE = TREE / "examples/sample-card.json"
RELAY_FILE = "EF.5G_PROSE_U2NRU"
WAITING = "waiting for a card with a relay policy"
CODES = "codes 100001 100002 200001"
IN_HARBOUR = (53.52, 9.97)
HARBOUR_LINE = f"{CODES}; radio parameters d1d2, operator managed"

# Shaped like a U, so that its bounding box is not its inside.
BAY = [(10, 10), (10, 40), (40, 40), (40, 30), (20, 30), (20, 20), (40, 20), (40, 10)]
ACROSS_THE_DATE_LINE = [(-15, 177), (-15, -178), (-20, -178), (-20, 177)]


@pytest.fixture(params=["c", "python"])
def relay(request):
    return program("relay") if request.param == "c" else TREE / "examples/relay.py"


@pytest.fixture
def start_relay(relay, bus):
    started = []

    def start(place):
        started.append(Process([relay, *map(str, place)], STRICT | bus.env))
        return started[-1]

    yield start
    for process in started:
        assert process.stop() == -signal.SIGTERM
        assert not TROUBLE.search(process.log)


def expect(process, *lines):
    """Waits for so many lines in all."""
    process.wait_until(lambda: process.log.count("\n") >= len(lines), repr(lines[-1]))
    assert process.log.splitlines() == list(lines)


def test_client_follows_the_daemon_and_its_card(start_relay, serve, card):
    client = start_relay(IN_HARBOUR)
    lines = []

    def then(line):
        lines.append(line)
        expect(client, *lines)

    def save(tags):
        card.write(RELAY_FILE, policies.policy_file(tags))
        images.save(card, serve.image, "export")

    then(WAITING)
    serve(card)
    then(HARBOUR_LINE)
    save(policies.network_relay() | {0x81: l16(l16(policies.radio(BAY, "01", False)), l16())})
    then(f"{CODES}; no radio entry for this place")
    save(policies.network_relay(valid_until=946684800))
    then("the relay policy has expired")
    serve.daemon.kill()
    then(WAITING)


def test_client_follows_insertion_and_removal(start_relay, start_daemon, pcscd, card):
    start_daemon("--pcsc")
    client = start_relay(IN_HARBOUR)
    expect(client, WAITING)
    pcscd.insert(Uicc(card))
    expect(client, WAITING, HARBOUR_LINE)
    pcscd.remove()
    expect(client, WAITING, HARBOUR_LINE, WAITING)


def test_client_picks_the_entry_for_its_place(start_relay, serve, card):
    entries = l16(policies.radio([], "e0", True), policies.radio(BAY, "e1", False),
                  policies.radio(ACROSS_THE_DATE_LINE, "e2", True),
                  policies.radio([(0, 0), (0, 15), (15, 15), (15, 0)], "e3", False))
    card.write(RELAY_FILE, policies.policy_file(
        policies.network_relay() | {0x81: l16(entries, l16())}))
    serve(card)

    clients = [(start_relay(place), answer) for place, answer in {
        (30, 35): "radio parameters e1",
        (30, 25): "no radio entry for this place",
        (12, 12): "radio parameters e1",  # the first of two
        (5, 5): "radio parameters e3",
        (-17, -179): "radio parameters e2, operator managed",
        (-17, 0): "no radio entry for this place",
    }.items()]
    for client, answer in clients:
        expect(client, f"{CODES}; {answer}")


def test_client_wants_a_place(relay):
    result = run([relay, "north", "9"], check=False)
    assert result.returncode == 2 and "usage" in result.stderr.lower()


def test_client_on_the_sample_card(start_relay, start_daemon):
    start_daemon(f"--image={SAMPLE}")
    expect(start_relay((48.85, 2.35)), re.search(r"(?m)^codes .*", RECIPES)[0])


def test_recipes_print_what_their_page_shows(start_daemon, client, bus):
    """One shell runs them all, and its transcript has to be the page's."""
    page = "".join(re.findall(r"```console\n(.*?)```", RECIPES, re.DOTALL))
    commands = re.findall(r"(?m)^\$ ((?:.*[|\\]\n)*.*)", page)
    assert len(commands) > 10
    script = "".join(f"echo {shlex.quote('$ ' + command)}\n{command}\n" for command in commands)

    start_daemon(f"--image={SAMPLE}")
    client.wait_for_state("ready")
    assert run(["bash", "-e", "-o", "pipefail", "-c", script], bus.env).stdout == page


def test_recipe_follows_changes(serve, card, bus, client):
    serve(card)
    recipe = re.search(r"```sh\n(busctl .*monitor.*?)```", RECIPES, re.DOTALL)[1]
    shell = Process(["bash", "-c", recipe], bus.env, start_new_session=True)
    indicators = itertools.count()

    # busctl does not say when it is listening, so the card changes until it is.
    def change_is_printed():
        generation = client.card()["Card"]["Generation"]
        card.write("EF.Routing_Indicator", testcard.routing_indicator_file(str(next(indicators))))
        images.save(card, serve.image, "export")
        client.wait_for_generation(generation)
        return shell.log

    try:
        shell.wait_until(change_is_printed)
        shell.wait_for_log(f"(?m)^{card_path()} {client.card()['Card']['Generation']}$")
    finally:
        os.killpg(shell.pid, signal.SIGKILL)
        shell.wait()


def test_generated_code_compiles(tmp_path):
    interfaces = sorted(TREE.glob("dbus/*.xml"))
    run(["gdbus-codegen", "--interface-prefix=org.prosed.Usim1", "--c-namespace=Prosed",
         "--c-generate-object-manager", "--generate-c-code=usim", *interfaces], cwd=tmp_path)
    assert "prosed_network_relay_get_relay_services" in (tmp_path / "usim.h").read_text()
    flags = run(["pkg-config", "--cflags", "--libs", "gio-unix-2.0"]).stdout.split()
    run(["cc", "-Wall", "-Werror", "-shared", "-fPIC", "-Wl,--no-undefined", "usim.c", *flags],
        cwd=tmp_path)
