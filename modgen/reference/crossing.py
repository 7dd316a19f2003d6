"""Finding the first state event within one step of the solver."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from scipy.optimize import brentq, minimize_scalar

Margins = Callable[[float], Sequence[float]]


def first_crossing(
    margins: Margins,
    times: tuple[float, float],
    ends: tuple[Sequence[float], Sequence[float]],
    suspects: Sequence[int],
    band: float,
) -> tuple[float, int] | None:
    """The first time at which a margin falls to ``-band``, and which margin that is.

    ``ends`` are the margins at the two ``times``. ``suspects`` were falling so fast that they may
    have dipped below zero and come back.
    """
    left, right = times
    at_right = ends[1]
    if (dip := _first_dip(margins, times, ends, suspects, band)) is not None:
        right, at_right = dip, margins(dip)
    crossed = [i for i, margin in enumerate(at_right) if margin < -band]
    if not crossed:
        return None

    def lowest(t: float) -> float:
        values = margins(t)
        return min([values[i] for i in crossed])

    def beyond(t: float) -> float:
        """Zero anywhere well within the band, which spares the last iterations."""
        excess = lowest(t) + band
        return 0.0 if abs(excess) < band / 2 and t > left else excess

    if lowest(left) <= -band:
        time = left
    elif lowest(right) >= -band:  # The interpolant and the step's end differ by rounding.
        time = right
    else:
        time = brentq(beyond, left, right, xtol=1e-300, rtol=1e-15, disp=False)
    nudge = 1e-15 * max(abs(time), right - left)
    while lowest(time) >= 0 and time < right:
        time, nudge = min(time + nudge, right), 2 * nudge
    return time, min(crossed, key=margins(time).__getitem__)


def _first_dip(
    margins: Margins,
    times: tuple[float, float],
    ends: tuple[Sequence[float], Sequence[float]],
    suspects: Sequence[int],
    band: float,
) -> float | None:
    left, right = times
    middle = margins((left + right) / 2) if suspects else ()
    dips = []
    for i in suspects:
        # A convex curve stays above the lines through its middle and either end.
        if 2 * middle[i] - max(ends[0][i], ends[1][i]) < -band:
            lowest = minimize_scalar(
                lambda share, i=i: margins(left + share * (right - left))[i],
                bounds=(0, 1),
                method="bounded",
                options={"xatol": 1e-8},
            )
            if lowest.fun < -band:
                dips.append(left + float(lowest.x) * (right - left))
    return min(dips, default=None)
