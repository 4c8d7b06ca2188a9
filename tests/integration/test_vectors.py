# SPDX-License-Identifier: MIT
"""The file contents in the optional vectors.tsv, which come from real cards and other projects."""

import csv
import re

import pytest

from rig import testcard
from rig.testcard_values import HOME, MATCH_ALL, route
from rig.tlv import octets, tlv
from rig.values import assert_same, file_name, services, statuses, value_at

NOT_FILES = {"FCP", "CAT command", "CAT response"}
BLANK = None


def snssai(**parts):
    return dict(Type="snssai", Snssai=parts)


def dnn(text):
    return dict(Type="dnn", Dnn=text)


def ursp_rule(precedence, component, *routes):
    descriptor = dict(Components=[component], Incomplete=False) if component else MATCH_ALL
    return dict(Precedence=precedence, TrafficDescriptor=descriptor, Routes=list(routes))


def facilities(**set_bits):
    names = ("CipheringIndicator", "CsgDisplayControl", "ProsePublicSafety", "ExtendedDrx",
             "ProseOperatorManaged")
    return dict(dict.fromkeys(names, False), Mode="normal-with-facilities", MncLength=2, **set_bits)


def access_identities(mps, mcs):
    return dict(MultimediaPriority=mps, MissionCritical=mcs)


def application(aid, label):
    return [dict(Aid=octets(aid), Label=label)]


def listed_services(text):
    return services(map(int, re.findall(r"\d+", text)))


def after_equals(text):
    return text.partition("=")[2]


def suci_keys(text):
    keys = re.findall(r"id=(\d+) ([0-9a-f]+)", text)
    return dict(Schemes=[dict(Scheme="ecies-profile-b", KeyIndex=1),
                         dict(Scheme="ecies-profile-a", KeyIndex=2), dict(Scheme="null")],
                PublicKeys=[dict(Id=int(number), Key=octets(key)) for number, key in keys])


ENTERPRISE = dict(Type="os-and-app-id", OsId="97a498e3-fc92-5c94-8986-0333d06e4e47",
                  AppId=b"ENTERPRISE")

# For each file, where its value shows, then its rows in order: a value, BLANK, or a function of the
# row's "expected" text.
VECTORS = {
    "EF_DIR": ("Card.Applications", application("a0000000871002ffffffff8907090000", "USim1"),
               application("a0000000871004ffffffff8907090000", "ISim1")),
    "EF_ICCID": ("Identity.Iccid", after_equals, after_equals),
    "EF_IMSI": ("Identity.Imsi", after_equals, after_equals),
    "EF_AD": ("Card.AdministrativeData", facilities(ExtendedDrx=True),
              dict(Mode="type-approval", MncLength=2), facilities(CipheringIndicator=True)),
    "EF_UST": ("Card.UsimServices", *[listed_services] * 3),
    "EF_EST": ("Card.EnabledServices", []),
    "EF_5GS3GPPLOCI": ("Registration.Location3gpp", dict(UpdateStatus="not-updated"), dict(
        LastVisitedTai=dict(Plmn=("246", "81"), Tac=0), UpdateStatus="not-updated")),
    "EF_5GS3GPPNSC": (None, BLANK),
    "EF_5GAUTHKEYS": (None, BLANK),
    "EF_UAC_AIC": ("FiveGs.UacAccessIdentities", access_identities(False, False),
                   access_identities(True, True), access_identities(False, False)),
    "EF_SUCI_Calc_Info": ("FiveGs.SuciCalculation", suci_keys, dict(Schemes=[]),
                          dict(Schemes=[dict(Scheme="null")])),
    "EF_OPL5G": ("FiveGs.OperatorPlmns",
                 [dict(Plmn=("310", "260"), FirstTac=1, LastTac=0xFF, PnnRecord=1)], BLANK),
    "EF_SUPI_NAI": (None, BLANK),
    "EF_Routing_Indicator": ("FiveGs.RoutingIndicator", *[after_equals] * 3),
    "EF_URSP": (
        "FiveGs.Ursp", BLANK,
        [dict(Plmn=HOME, Rules=[ursp_rule(255, None, route(
            1, dict(Type="ssc-mode", SscMode="mode-1"), snssai(Sst=1), dnn("internet"),
            dict(Type="session-type", SessionType="ipv4v6")))])],
        [dict(Plmn=("246", "081"), Rules=[
            ursp_rule(1, dnn("mcx.example"),
                      route(1, snssai(Sst=1, Sd=0x010102),
                            dict(Type="access-type", AccessType="3gpp")),
                      route(2, snssai(Sst=2), dict(Type="session-type", SessionType="ipv6"))),
            ursp_rule(2, ENTERPRISE, route(1, snssai(Sst=1, Sd=0x64), dnn("corp"))),
            ursp_rule(9, None, route(1, dnn("internet")))])]),
    "EF_TN3GPPSNN": (None, BLANK),
    "SOR-CMCI rules": ("FiveGs.SorCmci", dict(
        Rules=[dict(dnn("internet"), TimerSeconds=60), dict(Type="match-all")], Incomplete=False)),
    "EF_DRI": ("FiveGs.DisasterRoaming", dict(
        Enabled=True, RoamingWait=dict(MinimumSeconds=2, MaximumSeconds=4),
        ReturnWait=dict(MinimumSeconds=6, MaximumSeconds=8), VplmnListsApply=True, Plmns=[HOME])),
    "EF_PST": ("LteProse.Services", listed_services),
    "EF_PROSE_MON": (None, BLANK),
    "EF_PROSE_RADIO_COM": (None, BLANK),
    "EF_PROSE_RELAY_DISCOVERY": (None, BLANK),
    "EF_5G_PROSE_ST": ("Card.ProseServices", listed_services),
}


@pytest.fixture(scope="module")
def rows(card_data):
    by_file = {}
    with open(card_data / "vectors.tsv") as table:
        for row in csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE):
            by_file.setdefault(row["file"], []).append(row)
    return by_file


def test_no_file_row_is_left_out(rows):
    assert ({file: len(found) for file, found in rows.items() if file not in NOT_FILES}
            == {file: len(vectors) - 1 for file, vectors in VECTORS.items()})


@pytest.mark.parametrize("kind, index", [(kind, index) for kind, vectors in VECTORS.items()
                                         for index in range(len(vectors) - 1)])
def test_vector(serve, client, card, rows, kind, index):
    row, place, expected = rows[kind][index], VECTORS[kind][0], VECTORS[kind][1 + index]
    file, data = kind.replace("EF_", "EF."), octets(row["hex"])
    if kind == "SOR-CMCI rules":
        file, data = "EF.SOR-CMCI", tlv(0x80, data)

    interfaces = serve(testcard.with_only({file: [data] if card[file].has_records else data}))
    assert statuses(interfaces)[file_name(file)] == ("blank" if expected is BLANK else "ok")
    if expected is not BLANK:
        assert_same(value_at(client, place),
                    expected(row["expected"]) if callable(expected) else expected)
