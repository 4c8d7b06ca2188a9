# SPDX-License-Identifier: MIT
"""A whole soak."""

import sys
import time

from .stage import CLIENTS, Stage
from .usage import Gauge

EVENTS_PER_ROUND = 400
FEWEST_ROUNDS = 3
# The baseline is taken after this share of the rounds, or after the first.
WARM_UP = 0.1


def soak(seed, events, **options):
    """Prints progress and figures, and returns the number of events of each kind."""
    rounds = max(FEWEST_ROUNDS, events // EVENTS_PER_ROUND)
    began, stage, gauge = time.monotonic(), Stage(seed, **options), None
    print(f"Seed {seed}: {events} events in {rounds} rounds, {CLIENTS} clients", flush=True)

    # The card threads must get their turn quickly, or every exchange waits for the clients.
    switch_interval = sys.getswitchinterval()
    sys.setswitchinterval(0.0005)
    try:
        with stage:
            stage.start()
            for number in range(rounds):
                stage.play_round(len(range(number, events, rounds)))
                if gauge:
                    gauge.check()
                elif number + 1 >= WARM_UP * rounds:
                    gauge = Gauge(stage)
                print(f"{time.monotonic() - began:6.0f} s  {stage.counts.total():6} events  "
                      f"{gauge.last if gauge else 'warming up'}", flush=True)
    except BaseException:
        print(stage.post_mortem(), flush=True)
        raise
    finally:
        sys.setswitchinterval(switch_interval)

    print("\nEvents", *(f"{count:7}  {name}" for name, count in sorted(stage.counts.items())),
          "\nStates published, each checked on every client",
          *(f"{count:7}  {name}" for name, count in stage.audience.states.most_common()),
          f"\n{gauge.table()}\n",
          f"Passed: {stage.counts.total()} events on {len(stage.lanes)} cards in "
          f"{time.monotonic() - began:.0f} s, seed {seed}; {stage.audience.newcomers} clients "
          "were replaced on the way", sep="\n")
    return stage.counts
