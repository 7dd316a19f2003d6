"""Clocks and tables."""

import time
from collections.abc import Callable
from typing import Any


def side_by_side(
    *actions: Callable[[], Any], repeats: int = 9, clock: Callable[[], float] = time.process_time
) -> list[float]:
    """The least time of each action. They take turns, so that a busy spell hits all alike."""
    best = [float("inf")] * len(actions)
    for _ in range(repeats):
        for i, action in enumerate(actions):
            began = clock()
            action()
            best[i] = min(best[i], clock() - began)
    return best


def wall(*actions: Callable[[], Any], repeats: int = 3) -> list[float]:
    return side_by_side(*actions, repeats=repeats, clock=time.perf_counter)


def header(*cells: str) -> None:
    row(*cells)
    print("|---" + "|--:" * (len(cells) - 1) + "|")


def row(*cells: object) -> None:
    texts = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"| {' | '.join(texts)} |", flush=True)
