# SPDX-License-Identifier: MIT
"""What the tests with a modem share, besides their fixtures."""

import copy

from . import testcard

# For tests of time-outs: the daemon waits a twentieth as long.
HURRIED = {"PROSED_QMI_TIME_SCALE": "0.05"}


def published(interfaces):
    """What is the same through every source: all interfaces but Card, and the files' states."""
    files = {name: entry["Status"] for name, entry in interfaces["Card"]["Files"].items()}
    return copy.deepcopy({**interfaces, "Card": files})


def set_indicator(card, digits):
    card.write("EF.Routing_Indicator", testcard.routing_indicator_file(digits))


def wait_for_indicator(client, digits, number=0):
    """For the routing indicator, which tells one content of a card from another."""
    client.wait_for(lambda: client.card(number)["FiveGs"]["RoutingIndicator"] == digits,
                    f"routing indicator {digits}")
    return client.wait_for_state("ready", number)
