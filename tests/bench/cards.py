# SPDX-License-Identifier: MIT
"""The cards that are measured."""

from rig import environment, images, testcard
from rig.daemon import prosectl
from rig.tlv import l16, octets, parse, tlv

REFERENCE = environment.CARD_DATA / "built/reference.export.txt"
SAMPLE = environment.TREE / "examples/sample-card.json"

# For each policy, a tag whose value is a plain list.
LIST_TAGS = {
    "EF.5G_PROSE_DD": 0x83,
    "EF.5G_PROSE_DC": 0x89,
    "EF.5G_PROSE_U2NRU": 0x8B,
    "EF.5G_PROSE_RU": 0x8B,
    "EF.5G_PROSE_U2URU": 0x8B,
    "EF.5G_PROSE_EU": 0x8B,
}
RECORD_LISTS = ("EF.OPL5G", "EF.PROSE_MON", "EF.PROSE_ANN", "EF.PROSE_POLICY", "EF.PROSE_PLMN",
                "EF.PROSE_GM_DISCOVERY", "EF.PROSE_RELAY")


def name():
    return "the reference card" if REFERENCE.exists() else "the sample card"


def _sample():
    """The sample profile, encoded into the files of the test card."""
    files, script = {}, prosectl("encode", SAMPLE).stdout
    for command, *words in (line.split() for line in script.splitlines() if line):
        if command == "select":
            file = words[0].rpartition("/")[2]
        elif command == "update_binary":
            files[file] = octets(words[0])
        elif command == "update_record":
            files.setdefault(file, []).append(octets(words[1]))
        elif command == "set_data":
            files[file] = {int(words[0], 16): octets(words[1])}
    files["EF.UST"] = octets(prosectl("encode", "--hex=EF_UST", SAMPLE).stdout)
    return testcard.with_only(files)


def load():
    return images.load(REFERENCE) if REFERENCE.exists() else _sample()


def lengthen(card, factor):
    """Repeats the items of the files that hold lists, until each is `factor` times as long."""
    for file, list_tag in LIST_TAGS.items():
        policy = parse(card[file].data)[0][1]
        tags = dict(parse(policy))
        items = tags[list_tag][2:]
        tags[list_tag] = l16(items * (1 + round((factor - 1) * len(policy) / len(items))))
        card.write(file, tlv(0xA0, *(tlv(tag, value) for tag, value in tags.items())))
    for file in filter(card.find, RECORD_LISTS):
        card.write(file, card[file].data * factor)
    card.write("EF.URSP", {0x80: card["EF.URSP"].data[0x80] * factor})
    return card
