import numpy as np
import pytest

from tests.library.plants import close_to, part, plant, run
from tests.support import cross_checked

ROWS = {"times": [1, 2, 2, 4], "values": [1, 3, -1, 2]}
LONG = {"times": np.linspace(0, 10, 401).tolist(), "values": [0, 1] * 200 + [0]}
# Each with its values at 0.5, 1.5, 3 and 5 s, and its integral over 10 s.
SIGNALS = {
    "step": (part("Step", offset=1, height=2, startTime=2.03), [1, 1, 3, 3], 25.94),
    "step in the past": (part("Step", startTime=-1), [1, 1, 1, 1], 10),
    "ramp": (part("Ramp", offset=1, height=-3, startTime=1, duration=3), [1, 0.5, -1, -2], -12.5),
    "pulse": (part("Pulse", amplitude=3, startTime=1.2, period=1.6), [0, 3, 3, 3], 14.4),
    "narrow pulse": (part("Pulse", offset=1, startTime=0.4, period=1, width=1e-3), [1] * 4, 10.01),
    "endless pulse": (part("Pulse", period=0.7, width=1), [1, 1, 1, 1], 10),
    "pulse in the past": (part("Pulse", startTime=-7.1, period=2), [0, 1, 1, 1], 5),
    "sine": (
        part("Sine", offset=1, amplitude=2, startTime=1, period=3, phase="90 deg"),
        [1, 2, 0, 0],
        10,
    ),
    "table": (part("Table", **ROWS, scale=2), [2, 4, 1, 4], 32),
    "held table": (part("Table", **ROWS, hold=True), [1, 1, -1, 2], 12),
    "one row": (part("Table", times=[3], values=[2]), [2, 2, 2, 2], 20),
    "long table": (part("Table", **LONG), [0, 0, 0, 0], 5),
}


def integrated(signal):
    """A heater of 1 W in a tank of 1 J/K integrates its command."""
    parts = {
        "signal": signal,
        "heat": part("Heater", power=1),
        "tank": part("ThermalTank", m=1, cp=1, T_start=20),
    }
    return 10, parts, {"signal.y": "heat.u", "heat.port": "tank.port"}, "signal.y", "tank.T"


@pytest.mark.parametrize(("signal", "values", "area"), SIGNALS.values(), ids=SIGNALS)
def test_a_signal_has_its_values_and_its_area(signal, values, area):
    result = run(*integrated(signal))
    assert result.at("signal_y", [0.5, 1.5, 3, 5]) == close_to(values)
    assert result["tank_T"][-1] - 20 == close_to(area)


@pytest.mark.parametrize("name", [name for name in SIGNALS if " " in name])
def test_the_engines_follow_awkward_signals(name, engine):
    comparison = cross_checked(plant(*integrated(SIGNALS[name][0])), engine)
    assert comparison, comparison.verdict()
