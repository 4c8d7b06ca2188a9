# SPDX-License-Identifier: MIT
"""Runs libFuzzer on each target, from the committed corpus and what earlier runs have added."""
import argparse
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CORPUS = Path(__file__).with_name("corpus")
ENVIRONMENT = {
    **os.environ,
    "G_SLICE": "always-malloc",
    "UBSAN_OPTIONS": "halt_on_error=1:print_stacktrace=1",
}


def unpack(target, folder):
    """The format is described in replay.c."""
    folder.mkdir(parents=True, exist_ok=True)
    for file in CORPUS.iterdir():
        for number, line in enumerate(file.read_text().splitlines()):
            if line.startswith(target + " "):
                _, form, data = line.split(" ", 2)
                (folder / f"{file.stem}-{number}").write_bytes(
                    bytes.fromhex(data) if form == "hex" else data.replace("\\n", "\n").encode())


def fuzz(fuzzer, target, seconds):
    folder = fuzzer.with_name("work") / target
    unpack(target, folder / "corpus")
    log = folder / "log"
    with log.open("w") as output:
        status = subprocess.run(
            [fuzzer, f"-max_total_time={seconds}", "-timeout=20", "-max_len=8192",
             "-print_final_stats=1", f"-artifact_prefix={folder}/", folder / "corpus"],
            env={**ENVIRONMENT, "PROSED_FUZZ_TARGET": target}, stderr=output).returncode
    runs = re.search(r"number_of_executed_units: (\d+)", log.read_text(errors="replace"))
    verdict = f"FAILED, see {log}" if status else "clean"
    print(f"{target:28} {int(runs[1]) if runs else 0:>12,} inputs  {verdict}", flush=True)
    return status == 0


def main():
    parser = argparse.ArgumentParser(prog="scripts/fuzz", description=__doc__)
    parser.add_argument("--fuzzer", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--seconds", type=int, default=300, help="for each target; default 300")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="targets at a time")
    parser.add_argument("--list", action="store_true", help="only name the targets")
    parser.add_argument("targets", nargs="*", metavar="TARGET", help="default: all")
    options = parser.parse_args()

    known = subprocess.check_output([options.fuzzer], text=True).split()
    if options.list:
        return print("\n".join(known))
    if unknown := set(options.targets) - set(known):
        parser.error(f"no such target: {', '.join(sorted(unknown))}")
    with ThreadPoolExecutor(options.jobs) as pool:
        clean = list(pool.map(lambda target: fuzz(options.fuzzer, target, options.seconds),
                              options.targets or known))
    print(f"{sum(clean)} passed, {len(clean) - sum(clean)} failed")
    return 0 if all(clean) else 1


if __name__ == "__main__":
    sys.exit(main())
