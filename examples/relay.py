#!/usr/bin/python3
# SPDX-License-Identifier: MIT
"""
What a UE-to-network relay asks of prosed: its relay service codes, and the radio entry for the
place where it is. Waits for a card, and prints a line whenever the answer changes.
"""

import argparse
import sys

from gi.repository import Gio, GLib

NAME = "org.prosed.Usim1"
CARD = "/org/prosed/Usim1/card/0"  # the only card of a device always has this number
DBUS = "org.freedesktop.DBus"


def contains(area, latitude, longitude):
    """A point is inside a polygon if a line east from it crosses an odd number of edges."""
    def east(degrees):
        """Of the first corner, so that an area may lie across the date line."""
        return (degrees - area[0][1] + 180) % 360 - 180

    inside = False
    for (lat1, lon1), (lat2, lon2) in zip(area, area[1:] + area[:1]):
        if (lat1 > latitude) != (lat2 > latitude):
            share = (latitude - lat1) / (lat2 - lat1)
            inside ^= east(lon1) + share * (east(lon2) - east(lon1)) > east(longitude)
    return inside


def describe(policy, here):
    if policy["Expired"]:
        return "the relay policy has expired"
    line = "codes" + "".join(
        f" {code:06x}" for service in policy["RelayServices"] for code in service["Codes"])
    for entry in policy["NotServedByNgRan"].get("DiscoveryRadioEntries", []):
        if contains(entry["Area"], *here):
            managed = ", operator managed" if entry["OperatorManaged"] else ""
            return f"{line}; radio parameters {bytes(entry['RadioParameters']).hex()}{managed}"
    return f"{line}; no radio entry for this place"


class Relay:
    def __init__(self, bus, here):
        self.bus = bus
        self.here = here
        self.last_line = None

        # Subscribe before the first read, so that no change falls between the two.
        for sender, interface, member, path, first_argument, callback in [
            (NAME, f"{DBUS}.Properties", None, CARD, f"{NAME}.Card", self.on_card_changed),
            (NAME, f"{DBUS}.ObjectManager", None, None, None, self.refresh),
            (DBUS, DBUS, "NameOwnerChanged", None, NAME, self.refresh),
        ]:
            bus.signal_subscribe(sender, interface, member, path, first_argument,
                                 Gio.DBusSignalFlags.NONE, callback)
        self.refresh()

    def on_card_changed(self, bus, sender, path, interface, member, arguments):
        # Generation is signalled last: until then, a change is still being told.
        if "Generation" in arguments[1]:
            self.refresh()

    def refresh(self, *signal):
        # Only the first call may start the daemon, or it could never be stopped.
        flags = Gio.DBusCallFlags.NO_AUTO_START if self.last_line else Gio.DBusCallFlags.NONE
        try:
            # One GetAll is one whole state, which several calls of Get would not be.
            reply = self.bus.call_sync(NAME, CARD, f"{DBUS}.Properties", "GetAll",
                                       GLib.Variant("(s)", [f"{NAME}.NetworkRelay"]),
                                       None, flags, -1)
            line = describe(reply[0], self.here)
        except GLib.Error as error:
            if error.matches(Gio.dbus_error_quark(), Gio.DBusError.ACCESS_DENIED):
                sys.exit('relay: cannot ask prosed, which serves root and the group "prose"')
            # The interface is there only while a card is ready and is provisioned as a relay.
            line = "waiting for a card with a relay policy"

        if line != self.last_line:
            self.last_line = line
            print(line, flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("latitude", type=float)
    parser.add_argument("longitude", type=float)
    place = parser.parse_args()
    try:
        bus = Gio.bus_get_sync(Gio.BusType.SYSTEM)
    except GLib.Error as error:
        sys.exit(f"relay: cannot connect to the system bus: {error.message}")
    Relay(bus, (place.latitude, place.longitude))
    GLib.MainLoop().run()


if __name__ == "__main__":
    main()
