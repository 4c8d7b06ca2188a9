# SPDX-License-Identifier: MIT
"""Cards from and to the formats of pySim-shell: export scripts, fsdump JSON and bare scripts."""

import json
import re
from pathlib import Path

from .card import ADM, BER_TLV, Card, file_from_fcp

FAILURES = {
    0x6982: "Command not allowed - Security status not satisfied",
    0x6984: "Command not allowed - Referenced data invalidated",
}


class _Loader:
    def __init__(self):
        self.files = {}

    def add(self, names, fcp):
        """None for a file that is missing, and for an applet that is no file system."""
        if not fcp.startswith("62"):
            return None
        file = self.files[tuple(names)] = file_from_fcp(names[-1], bytes.fromhex(fcp))
        return self.files[tuple(names[:-1])].add(file) if names[:-1] else file

    def card(self):
        return Card(self.files["MF",])


def from_export(text):
    loader, names, file = _Loader(), None, None
    for line in text.splitlines():
        words = line.split()
        if line.startswith("# directory:"):
            names, file = words[2].split("/"), None
        elif line.startswith("# RAW FCP Template:"):
            file = loader.add(names, words[-1])
        elif not file or not words:
            continue
        elif words[0] == "update_binary":
            file.data = bytes.fromhex(words[1])
        elif words[0] == "update_record":
            file.data[int(words[1]) - 1] = bytes.fromhex(words[2])
        elif words[0] == "set_data":
            file.data[int(words[1], 16)] = bytes.fromhex(words[2])
        elif re.match("# bad file:.* got 6982", line):
            file.access = ADM
    return loader.card()


def from_fsdump(text):
    loader = _Loader()
    for entry in json.loads(text)["files"].values():
        file, body = loader.add(entry["path"], entry.get("fcp_raw") or ""), entry.get("body")
        if not file:
            continue
        if isinstance(body, str):
            file.data = bytes.fromhex(body)
        elif isinstance(body, list):
            file.data = [bytes.fromhex(record) for record in body]
        elif isinstance(body, dict):
            file.data = {int(tag): bytes.fromhex(value) for tag, value in body.items()}
        elif entry.get("error", {}).get("sw_actual") == "6982":
            file.access = ADM
    return loader.card()


def load(path):
    text = Path(path).read_text()
    return from_fsdump(text) if text.lstrip().startswith("{") else from_export(text)


def _name_path(file):
    return "/".join(step.name for step in file.lineage)


def _failure(card, file):
    """A dump is taken with the PIN entered."""
    status = card.read_status(file, verified=card.pins)
    return status if status in FAILURES else None


def _updates(file):
    if file.structure == BER_TLV:
        objects = [f"set_data 0x{tag:02x} {value.hex()}" for tag, value in file.data.items()]
        return ["delete_all", *objects] if objects else ["# empty file, no tags"]
    if file.has_records:
        return [f"update_record {n} {record.hex()}" for n, record in enumerate(file.data, 1)]
    return [f"update_binary {file.data.hex()}"]


def _export_block(card, file):
    ids = [step.aid[:7].hex() if step.aid else f"{step.fid:04x}" for step in file.lineage]
    yield f"# directory: {_name_path(file)} ({'/'.join(ids)})"
    yield f"# file: {file.name} ({None if file.aid else ids[-1]})"
    if not file.is_df:
        yield f"# structure: {file.structure}"
    yield f"# RAW FCP Template: {card.fcp(file).hex()}"
    yield f"select {_name_path(file)}"
    if not file.is_df and (status := _failure(card, file)):
        yield (f"# bad file: {_name_path(file)}/{file.name}, SW match failed! "
               f"Expected 9000 and got {status:04x}: {FAILURES[status]}")
    elif not file.is_df:
        yield from _updates(file)
    yield "#"


def to_export(card):
    return "".join(line + "\n" for file in card.mf.walk() for line in _export_block(card, file))


def _fsdump_entry(card, file):
    entry = {"path": _name_path(file).split("/"), "fcp_raw": card.fcp(file).hex()}
    if file.is_df:
        return entry
    if status := _failure(card, file):
        entry["error"] = {
            "sw_actual": f"{status:04x}", "sw_expected": "9000", "message": FAILURES[status],
        }
    elif file.structure == BER_TLV:
        entry["body"] = {str(tag): value.hex() for tag, value in file.data.items()}
    else:
        entry["body"] = [r.hex() for r in file.data] if file.has_records else file.data.hex()
    return entry


def to_fsdump(card):
    return json.dumps({
        "name": "UICC",
        "aids": {adf.aid[:7].hex(): {} for adf in card.applications},
        "files": {_name_path(file): _fsdump_entry(card, file) for file in card.mf.walk()},
    }, indent=1)


def to_script(card):
    """Only commands, with no comment that gives an identifier or an FCP."""
    files = [file for file in card.mf.walk() if not file.is_df and not _failure(card, file)]
    lines = [line for file in files for line in [f"select {_name_path(file)}", *_updates(file)]]
    return "".join(line + "\n" for line in lines if not line.startswith("#"))


def save(card, path, form="export"):
    """Writes an "export", "fsdump" or "script" image, by rename, and returns its path."""
    path = Path(path)
    draft = path.with_name(path.name + ".new")
    writer = {"export": to_export, "fsdump": to_fsdump, "script": to_script}[form]
    with card.lock:
        draft.write_text(writer(card))
    return draft.replace(path)
