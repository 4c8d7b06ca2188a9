# SPDX-License-Identifier: MIT
"""prosed.conf and the options, as the running daemon takes them. The syntax has unit tests."""

import re

import pytest

from rig import images, testcard
from rig.bus import ROOT
from rig.environment import TREE, is_built, program
from rig.process import run

SHIPPED = TREE / "daemon/prosed.conf"


@pytest.fixture
def config(card, tmp_path):
    images.save(card, tmp_path / "test card")
    return tmp_path / "prosed.conf"


def sources(client):
    return {entry["Source"] for entry in client.get("Manager", "Sources", ROOT)}


def refusal(*arguments):
    result = run([program("prosed"), *arguments], check=False,
                 env={"DBUS_SYSTEM_BUS_ADDRESS": "unix:path=/run/no-bus"})
    assert (result.returncode, result.stdout) == (2, "")
    return result.stderr


@pytest.mark.smoke
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_file_as_an_editor_saves_it(start_daemon, client, config, encoding):
    config.write_text(" Image = test card \n\n\tVerbose=yes", encoding, newline="\r\n")

    daemon = start_daemon(f"--config={config}")

    assert client.wait_for_state("ready")["FiveGs"]["RoutingIndicator"] == "1234"
    assert sources(client) == {"image"}
    assert "debug: " in daemon.log


def test_command_line_wins(start_daemon, client, config, tmp_path):
    config.write_text("Image=test card\nVerbose=yes\nSession=yes\n")
    other = images.save(testcard.build_other(), tmp_path / "other")

    daemon = start_daemon(f"--image={other}", "--verbose=no", f"--config={config}", "--no-session")

    assert client.wait_for_state("ready")["FiveGs"]["RoutingIndicator"] == "77"
    assert len(client.managed_objects()) == 1
    assert "debug: " not in daemon.log


def test_shipped_file_uses_all_hardware(start_daemon, client):
    built = {source for source in ("pcsc", "qmi") if is_built(source)}
    if not built:
        pytest.skip("built for images only")

    start_daemon(f"--config={SHIPPED}")

    client.wait_for(lambda: sources(client) == built)


def test_every_option_has_a_key_in_the_shipped_file():
    options = re.findall(r"^  --(?:no-)?([a-z-]+)", run([program("prosed"), "--help"]).stdout, re.M)
    keys = {option.title().replace("-", "") for option in options} - {"Config", "Version"}

    assert keys == set(re.findall(r"^#(\w+)=", SHIPPED.read_text(), re.M))


def test_errors_name_file_line_and_key(config):
    config.write_text("# Slow\n\nPollInterval=soon\n")

    assert f'{config}:3: PollInterval: found "soon"' in refusal(f"--config={config}")


def test_files_that_cannot_be_read(tmp_path):
    assert "No such file or directory" in refusal(f"--config={tmp_path}/missing")
    assert "Is a directory" in refusal(f"--config={tmp_path}")
    assert "File too large" in refusal("--config=/dev/zero")


def test_help_needs_no_good_file(tmp_path):
    assert "--image=FILE" in run([program("prosed"), f"--config={tmp_path}", "--help"]).stdout
