"""The examples as an engineer would write them for ``solve_ivp``, with no help from modgen.

Run as a script, it is the hand-written sweep: ``by_hand.py METHOD TOLERANCE RUNS``.
"""

import sys
from collections.abc import Callable, Sequence
from itertools import pairwise
from math import sqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

Floats = NDArray[np.float64]
Solver = Callable[..., Any]
"""``solve_ivp`` with its method and tolerances set."""


def solver(method: str, tolerance: float, **options: Any) -> Solver:
    return lambda *args, **more: solve_ivp(
        *args, method=method, rtol=tolerance, atol=tolerance, **options, **more
    )


def piecewise(
    solve: Solver, rates: Any, x: Any, grid: Floats, breaks: Sequence[float], inputs: Sequence[Any]
) -> Floats:
    """Restart at each known jump, with the inputs of that stretch."""
    parts = []
    for span, given in zip(pairwise([grid[0], *breaks, grid[-1]]), inputs, strict=True):
        times = grid[(grid >= span[0] - 1e-9) & (grid <= span[1] + 1e-9)].clip(*span)
        y = solve(rates, span, x, t_eval=times, args=(given,)).y
        x = y[:, -1]
        parts.append(y[:, 1:] if parts else y)
    return np.hstack(parts)


def with_hysteresis(solve: Solver, rates: Any, x: Any, grid: Floats, switches: Any) -> Floats:
    """``switches``: for each, the state that it watches, and where it goes on and off."""
    on, t, parts, done = [False] * len(switches), grid[0], [], 0
    while done < len(grid):
        events = []
        for (state, *levels), is_on in zip(switches, on, strict=True):
            events.append(lambda t, x, on, i=state, level=levels[is_on]: x[i] - level)
            events[-1].terminal = True
        run = solve(rates, (t, grid[-1]), x, t_eval=grid[done:], events=events, args=(on,))
        if len(run.t):
            parts.append(run.y)
        done += len(run.t)
        for k, found in enumerate(run.t_events):
            if len(found):
                t, x, on[k] = found[0], run.y_events[k][0], not on[k]
    return np.hstack(parts)


def level_control(
    solve: Solver, refs: Sequence[float], grid: Floats, td: float = 0, gain: float = 0.1
) -> Floats:
    def rates(t: float, state: Floats, inflow: float) -> list[float]:
        x, result = state.tolist(), []
        for i, ref in enumerate(refs):
            h, integral = x[2 * i : 2 * i + 2]
            demand = gain * (td * inflow - (ref - h) - integral) / (1 + gain * td)
            outflow = min(max(demand, 0), 0.5 if h > 0 else min(inflow, 0.5))
            result += [inflow - outflow, (ref - h) / 10]
            inflow = outflow
        return result

    return piecewise(solve, rates, [0, 0] * len(refs), grid, [150], [0.15, 0.45])[::2]


def root(x: float) -> float:
    return x / (x * x + 1e-14) ** 0.25


def two_tank(solve: Solver) -> Floats:
    k = 0.001 * sqrt(9810)

    def rates(t: float, state: Floats, inflow: float) -> list[float]:
        h1, h2 = state.tolist()
        across = k * root(max(h1, 0.3) - max(h2, 0.3))
        return [(inflow - across) / 0.0154, (across - k * root(max(h2, 0))) / 0.0154]

    grid = np.linspace(0, 10, 1001)
    return piecewise(solve, rates, [0.2, 0.75], grid, np.arange(1, 20) / 2, [0.06, 0] * 10)


def thermal_tanks(solve: Solver) -> Floats:
    def rates(t: float, state: Floats, on: list[bool]) -> list[float]:
        temperatures = state.tolist()
        share, total = 0.09 * 4200 / max(sum(on), 1), sum(temperatures)
        return [
            (125 * (273.15 + total - 4 * T) + z * share * (353.15 - T)) / 21000
            for T, z in zip(temperatures, on, strict=True)
        ]

    switches = [(i, low + 273.15, low + 283.15) for i, low in enumerate((30, 25, 35))]
    start, grid = [308.15, 303.15, 313.15], np.linspace(0, 1000, 2001)
    return with_hysteresis(solve, rates, start, grid, switches)


def four_tanks(h: Sequence[float], v1: float, v2: float, g1: float, g2: float) -> list[float]:
    q1, q2, q3, q4 = (
        a * sqrt(19.62 * max(x, 0)) for a, x in zip((7.1e-6, 5.7e-6) * 2, h, strict=True)
    )
    a, b = 3.33e-6 * v1, 3.35e-6 * v2
    return [
        (g1 * a + q3 - q1) / 28e-4,
        (g2 * b + q4 - q2) / 32e-4,
        ((1 - g2) * b - q3) / 28e-4,
        ((1 - g1) * a - q4) / 32e-4,
    ]


def quad_tank(solve: Solver) -> Floats:
    def rates(t: float, state: Floats) -> list[float]:
        return four_tanks(state.tolist(), 3, 3, 0.7, 0.6)

    return solve(rates, (0, 600), [0.124, 0.127, 0.018, 0.014], t_eval=np.arange(601.0)).y


def control_study(solve: Solver) -> Floats:
    rest = [0.12262968, 0.12783158, 0.01633941, 0.01409045]

    def rates(t: float, state: Floats, given: tuple[float, ...]) -> list[float]:
        *h, x1, x2, _ = state.tolist()
        e1, e2 = rest[0] + given[0] - h[0], rest[1] + given[1] - h[1]
        v1, v2 = min(max(3 + 150 * e1 + x1, 0), 10), min(max(3 + 135 * e2 + x2, 0), 10)
        return [*four_tanks(h, v1, v2, *given[2:]), 5 * e1, 3.375 * e2, abs(e1) + abs(e2)]

    stages = [(0, 0, 0.7, 0.6), (0.02, 0, 0.7, 0.6)]
    stages += [(0.02, -0.01, *shares) for shares in ((0.7, 0.6), (0.8, 0.6), (0.8, 0.5))]
    grid = np.arange(1701.0)
    return piecewise(solve, rates, [*rest, 0, 0, 0], grid, [100, 500, 900, 1300], stages)[[0, 1, 6]]


def reservoirs(solve: Solver) -> Floats:
    ratio = (0.0075 / 0.127) ** 2

    def rates(t: float, state: Floats) -> list[float]:
        *h, x1, x2 = state.tolist()
        e1, e2 = 0.27432 - h[0], 0.18288 - h[1]
        b, a = (5 * min(max(20 * e + x, 0.001), 1) for e, x in ((e1, x1), (e2, x2)))
        q = [sqrt(19.6 * max(x, 0)) for x in h]
        net = (q[2] - q[0], q[3] - q[1], b - q[2], a - q[3])
        rises = [0 if x >= 0.4572 and n > 0 else ratio * n for x, n in zip(h, net, strict=True)]
        return [*rises, e1 / 10, e2 / 10]

    return solve(rates, (0, 1200), [0] * 6, t_eval=np.arange(1201.0)).y[:4]


def pumping_station(solve: Solver) -> Floats:
    times = 60.0 * np.array([0, 40, 50, 60, 70, 80, 90, 105, 120, 150, 180, 240])
    storm = np.array([12, 12, 25, 70, 135, 150, 120, 75, 45, 22, 14, 12]) / 1000

    def rates(t: float, state: Floats, on: list[bool]) -> list[float]:
        net = np.interp(t, times, storm) - 0.055 * sum(on)
        return [0, net] if state[0] >= 3 and net > 0 else [net / 12, 0]

    grid = np.linspace(0, 14400, 1441)
    return with_hysteresis(solve, rates, [0.8, 0], grid, [(0, 1.5, 0.5), (0, 2, 1)])


def cascade(solve: Solver) -> Floats:
    def rates(t: float, state: Floats, inflow: float) -> list[float]:
        result = []
        for n, h in enumerate(state.tolist(), start=1):
            outflow = 0.004 * sqrt(19.62) * root(max(h, 0))
            result.append((inflow - outflow) / (0.5 * n))
            inflow = outflow
        return result

    return piecewise(solve, rates, [0] * 5, np.linspace(0, 1800, 901), [600], [0.006, 0.012])


def tank_system(solve: Solver, gain: float = 0.1) -> Floats:
    return level_control(solve, [0.2, 0.4, 0.2], np.arange(1001.0), gain=gain)


_HALF_SECONDS = np.linspace(0, 350, 701)

SCRIPTS: dict[str, tuple[Callable[[Solver], Floats], str]] = {
    "flat_tank.toml": (lambda solve: level_control(solve, [0.25], _HALF_SECONDS), "h"),
    "tank_pi.toml": (lambda solve: level_control(solve, [0.25], _HALF_SECONDS), "h"),
    "tank_pid.toml": (lambda solve: level_control(solve, [0.25], _HALF_SECONDS, td=5), "h"),
    "tank_system.toml": (tank_system, "h1 h2 h3"),
    "two_tank.toml": (two_tank, "h1 h2"),
    "thermal_tanks.toml": (thermal_tanks, "T1 T2 T3"),
    "quad_tank.toml": (quad_tank, "h1 h2 h3 h4"),
    "reservoirs.toml": (reservoirs, "h1 h2 h3 h4"),
    "control_study.toml": (control_study, "h1 h2 iae"),
    "pumping_station.toml": (pumping_station, "level spilled"),
    "cascade.py": (cascade, "h1 h2 h3 h4 h5"),
}
"""For each example, its script and the outputs that the script's rows are."""

SWEPT_GAINS = (0.05, 0.25)

if __name__ == "__main__":
    chosen = solver(sys.argv[1], float(sys.argv[2]))
    for swept in np.linspace(*SWEPT_GAINS, int(sys.argv[3])):
        levels = tank_system(chosen, swept)
        print(swept, *levels[:, -1], *levels.min(axis=1), *levels.max(axis=1), sep=",")
