# SPDX-License-Identifier: MIT
"""The test card as it changes: the bytes of each edition, and what the bus must show for it."""

import functools
from dataclasses import dataclass, replace

from rig import testcard, values
from rig.codings import key
from rig.policies import POLICIES, VALID_UNTIL, policy_file
from rig.testcard_values import POLICY_OF_FILE, SECTIONS
from rig.tlv import tlv

UST, PST, PROSE_ST = "EF.UST", "EF.PST", "EF.5G_PROSE_ST"
TABLES = {UST: ("Card", "UsimServices"), PST: ("LteProse", "Services"),
          PROSE_ST: ("Card", "ProseServices")}

# The services that come and go, and the interfaces or properties that go with each.
GATES = {
    (UST, 101): ["LteProse"],
    (UST, 126): ["FiveGs.UacAccessIdentities"],
    (UST, 129): ["FiveGs.OperatorPlmns"],
    (UST, 132): ["FiveGs.Ursp"],
    (UST, 137): ["FiveGs.Cag"],
    (UST, 139): [*POLICY_OF_FILE.values(), "Card.ProseServices"],
    (UST, 140): ["FiveGs.DisasterRoaming"],
    (PST, 2): ["LteProse.ProseFunctions"],
    (PST, 6): ["LteProse.Groups"],
    (PST, 11): ["LteProse.RelayPlmns", "LteProse.RelayDiscovery"],
    **{(PROSE_ST, number): [section] for number, section in enumerate(POLICY_OF_FILE.values(), 1)},
}
MOST_CLOSED = 3

# Where a file shows its stamp: a number that no other card or edition has.
STAMPED = {
    **{file: (section, "ValidUntil") for file, section in POLICY_OF_FILE.items()},
    "EF.Routing_Indicator": ("FiveGs", "RoutingIndicator"),
    "EF.URSP": ("FiveGs", "Ursp"),
    "EF.PROSEFUNC": ("LteProse", "ProseFunctions"),
}
# One key of a file, and the property that holds it.
KEYED = {
    "EF.5G_PROSE_U2NRU": ("relay sending DUSK", ("NetworkRelay", "RelayServices")),
    "EF.5G_PROSE_RU": ("remote sending DUCK", ("RemoteUe", "RelayServices")),
    "EF.5G_PROSE_U2URU": ("ue-to-ue receiving DUIK", ("UeToUeRelay", "RelayServices")),
    "EF.5G_PROSE_EU": ("end sending DUIK", ("EndUe", "RelayServices")),
    "EF.PROSE_POLICY": ("PGK 1", ("LteProse", "Groups")),
    "EF.PROSE_RELAY_DISCOVERY": ("relay PSDK", ("LteProse", "RelayDiscovery")),
}


class Fact:
    """The expected value of a property. Comparing is slow, so the last match is remembered."""

    def __init__(self, value):
        self.value = value
        self.public = values.public(value)
        self.has_keys = self.public != value
        self._match = self

    def matches(self, found):
        if found is not self._match and any(values.differences(found, self.public)):
            return False
        self._match = found
        return True


def swapped(value, old, new):
    """A copy of bytes, records or an expected value, with `new` wherever it has `old`."""
    if isinstance(value, dict):
        return {name: swapped(item, old, new) for name, item in value.items()}
    if isinstance(value, list):
        return [swapped(item, old, new) for item in value]
    return type(value)(value.replace(old, new)) if isinstance(value, type(old)) else value


_ORIGINAL = testcard.build()
_POLICY_TAGS = {file: build() for file, build in POLICIES.items()}
_FACTS = {section: {name: Fact(value) for name, value in properties.items()}
          for section, properties in SECTIONS.items() if section not in values.METHODS}


@functools.lru_cache(maxsize=1024)
def _stamped(file, stamp):
    """The file's contents, and the Fact at its place in STAMPED."""
    if file in POLICIES:
        tags = _POLICY_TAGS[file] | {0x85: (VALID_UNTIL + stamp).to_bytes(5, "big")}
        return policy_file(tags, "AB"[stamp % 2], padding=stamp % 16), Fact(VALID_UNTIL + stamp)
    if file == "EF.Routing_Indicator":
        text = str(stamp % 10**4)
        return testcard.routing_indicator_file(text), Fact(text)
    if file == "EF.URSP":
        dnn = f"r{stamp % 10**6:06}"
        return (swapped(_ORIGINAL[file].data, b"roaming", dnn.encode()),
                Fact(swapped(SECTIONS["FiveGs"]["Ursp"], "roaming", dnn)))
    fqdn = f"prose-{stamp}.example.org"
    return [tlv(0x80, 0, fqdn.encode())], Fact([dict(Record=1, Fqdn=fqdn)])


def _keys(file, stamp):
    label = KEYED[file][0]
    return key(label), key(f"{label} {stamp}")


@functools.lru_cache(maxsize=1024)
def _keyed_fact(file, stamp):
    section, name = KEYED[file][1]
    return Fact(swapped(SECTIONS[section][name], *_keys(file, stamp)))


def _open_services(table, closed):
    section, name = TABLES[table]
    return tuple(number for number, _ in SECTIONS[section][name] if (table, number) not in closed)


@functools.lru_cache(maxsize=1024)
def _services_fact(numbers):
    return Fact(values.services(numbers))


@dataclass(frozen=True, eq=False)
class Edition:
    """One state of one card. `serial` rises with each change, and `card` is its first serial."""

    serial: int
    card: int
    stamps: dict
    key_stamps: dict
    closed: frozenset = frozenset()

    @classmethod
    def of_new_card(cls, serial):
        return cls(serial, serial, dict.fromkeys(STAMPED, serial), dict.fromkeys(KEYED, serial))

    @property
    def home_plmn(self):
        return "001", f"{self.card % 100:02}"

    @property
    def identity(self):
        return dict(Iccid=f"89999{self.card:014}", Imsi=f"{''.join(self.home_plmn)}{self.card:010}",
                    SupiNai=dict(Type="nsi", Nai=f"unit-{self.card}@nid.example.org"))

    @functools.cached_property
    def facts(self):
        """By interface and property."""
        facts = {section: dict(properties) for section, properties in _FACTS.items()}
        changed = {
            ("Card", "HomePlmn"): Fact(self.home_plmn),
            ("Card", "Layout"): Fact("none" if (UST, 139) in self.closed else "published"),
            **{STAMPED[file]: _stamped(file, stamp)[1] for file, stamp in self.stamps.items()},
            **{KEYED[file][1]: _keyed_fact(file, stamp) for file, stamp in self.key_stamps.items()},
            **{place: _services_fact(_open_services(table, self.closed))
               for table, place in TABLES.items()},
        }
        for (section, name), fact in changed.items():
            facts[section][name] = fact
        for place in (place for service in self.closed for place in GATES[service]):
            section, _, name = place.partition(".")
            (facts.get(section, {}) if name else facts).pop(name or section, None)
        return facts

    @property
    def discovery_keys(self):
        found = {section: {name: fact.value for name, fact in facts.items() if fact.has_keys}
                 for section, facts in self.facts.items()}
        return {section: properties for section, properties in found.items() if properties}

    def shows(self, place):
        return place[1] in self.facts.get(place[0], ())

    @property
    def stamped_files(self):
        """Those that are in use."""
        return [file for file, place in STAMPED.items() if self.shows(place)]

    # ---- Changes. Each returns the new edition and the file that differs, which is in use. ----

    def revised(self, random, file=None):
        file = file or random.choice(self.stamped_files)
        return self._next(stamps=self.stamps | {file: self.serial + 1}), file

    def rekeyed(self, random):
        if not (files := [file for file, (_, place) in KEYED.items() if self.shows(place)]):
            return self.revised(random)
        file = random.choice(files)
        return self._next(key_stamps=self.key_stamps | {file: self.serial + 1}), file

    def with_service_toggled(self, random):
        may_close = len(self.closed) < MOST_CLOSED and random.random() < 0.6
        choices = sorted(GATES if may_close or not self.closed else self.closed)
        choices = [service for service in choices if self.shows(TABLES[service[0]])]
        service = random.choice(choices)
        return self._next(closed=self.closed ^ {service}), service[0]

    def _next(self, **changes):
        return replace(self, serial=self.serial + 1, **changes)

    # ---- Bytes ----

    def write(self, card, file):
        if file in TABLES:
            for table, number in GATES:
                if table == file:
                    card.set_service(table, number, (table, number) not in self.closed)
            return
        data = _stamped(file, self.stamps[file])[0] if file in STAMPED else _ORIGINAL[file].data
        if file in KEYED:
            data = swapped(data, *_keys(file, self.key_stamps[file]))
        card.write(file, data)

    def build(self):
        identity = self.identity
        card = testcard.build(identity["Iccid"], identity["Imsi"], identity["SupiNai"]["Nai"])
        for file in {*STAMPED, *KEYED, *TABLES}:
            self.write(card, file)
        return card
