# SPDX-License-Identifier: MIT
"""Which editions of its card a published state stands for."""

from dataclasses import dataclass

from rig import values

# What a property comes to while a file that it depends on cannot be read.
UNKNOWN = ([], {}, "", ("", ""), False, "none")


@dataclass(eq=False)
class Verdict:
    """
    One Generation of one object. `editions` are those that it shows: more than one where they
    differ only in keys, and none while the card is not ready. A state that names files as
    unreadable is not `complete`, and may show any part of its editions.
    """

    path: str
    interfaces: dict
    editions: list
    complete: bool

    def __getitem__(self, name):
        return self.interfaces["Card"][name]

    def __str__(self):
        return (f"{self.path} generation {self['Generation']}: {self['State']} "
                f"{self['StateReason']!r}, editions {[e.serial for e in self.editions]}, "
                f"files in trouble {troubled_files(self.interfaces)}")


def troubled_files(interfaces):
    return {name: file for name, file in interfaces["Card"]["Files"].items()
            if file["Status"] not in ("ok", "not-available") and name != "EF_5GSN3GPPSP"}


def mismatches(interfaces, edition):
    facts = edition.facts
    yield from interfaces.keys() ^ facts.keys()
    for section in interfaces.keys() & facts.keys():
        expected = facts[section]
        found = values.stated(interfaces[section], expected)
        yield from (f"{section}.{name}" for name in found.keys() ^ expected.keys())
        yield from (f"{section}.{name}" for name in found.keys() & expected.keys()
                    if not expected[name].matches(found[name]))


def is_part_of(interfaces, editions):
    def is_known(section, name, value):
        facts = (edition.facts.get(section, {}).get(name) for edition in editions)
        return value in UNKNOWN or any(fact and fact.matches(value) for fact in facts)

    return all(is_known(section, name, value) for section, properties in interfaces.items()
               for name, value in values.stated(properties, ()).items())


def judge(path, interfaces, editions):
    """`editions` are all that the card has been since the bus last agreed with it."""
    card = interfaces["Card"]
    place = f"{path} ({card['Device']}) generation {card['Generation']}"
    if card["State"] != "ready":
        assert interfaces.keys() == {"Card"} and card["HomePlmn"] in UNKNOWN, (
            f"{place} is {card['State']}, yet shows {list(interfaces)} of {card['HomePlmn']}")
        return Verdict(path, interfaces, [], False)

    if troubled_files(interfaces):
        for number in dict.fromkeys(edition.card for edition in editions):
            of_one_card = [edition for edition in editions if edition.card == number]
            if is_part_of(interfaces, of_one_card):
                return Verdict(path, interfaces, of_one_card, False)
    elif shown := [edition for edition in editions if not any(mismatches(interfaces, edition))]:
        return Verdict(path, interfaces, shown, True)

    raise AssertionError(
        f"{place} is nothing that the card has been; files in trouble {troubled_files(interfaces)}"
        + "".join(f"\n  unlike edition {edition.serial} of card {edition.card} in "
                  f"{sorted(mismatches(interfaces, edition))}" for edition in editions))
