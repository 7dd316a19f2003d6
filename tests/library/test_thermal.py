"""Thermal parts against Newton's law of cooling."""

import math

import numpy as np
import pytest

from tests.library.plants import close_to, part, run
from tests.reference.runs import jumps

# With a tank of 2 kg, the time constant is 100 s.
ROOM = {"wall": part("Conductor", G=84), "room": part("Ambient", T=280)}
WALL = {"tank.port": "wall.portA", "wall.portB": "room.port"}


def test_a_heated_tank_approaches_its_steady_temperature():
    parts = {
        "tank": part("ThermalTank", m=2, T_start=300),
        "heat": part("Heater", power=840, u=0.5),
    }
    result = run(500, parts | ROOM, WALL | {"heat.port": "tank.port"}, "tank.y")
    assert result["tank_y"] == close_to(285 + 15 * np.exp(-result.time / 100))


def test_two_tanks_share_their_heat_by_capacity():
    parts = {
        "a": part("ThermalTank", m=1, cp=1000, T_start=340),
        "b": part("ThermalTank", m=1.5, cp=2000, T_start=300),
        "wall": part("Conductor", G=15),
    }
    result = run(300, parts, {"a.port": "wall.portA", "b.port": "wall.portB"}, "a.T", "b.T")
    assert result["a_T"] == close_to(310 + 30 * np.exp(-result.time / 50))
    assert result["b_T"] == close_to(310 - 10 * np.exp(-result.time / 50))


def test_a_sampled_tank_cools_as_a_geometric_series():
    parts = {"tank": part("SampledThermalTank", m=2, T_start=300, ts=10)}
    result = run(100, parts | ROOM, WALL, "tank.T")
    ticks = np.arange(10)
    assert result.at("tank_T", 10 * ticks + 5) == close_to(280 + 20 * 0.9**ticks)


@pytest.mark.parametrize(
    ("openings", "flows"),
    [
        ((1, 1, 1), (0.04, 0.04, 0.04)),
        ((5, -1, 0.5), (0.08, 0, 0.04)),
        ((0.25, 0, 0.5), (0.03, 0, 0.06)),
        ((0, 0, 0), (0, 0, 0)),
    ],
)
def test_valves_share_an_inlet_by_their_openings(openings, flows):
    parts = {"inlet": part("SharedInlet", m_flow=0.12, T=350)}
    wiring = {}
    for i, opening in enumerate(openings):
        parts[f"valve{i}"] = part("InletValve", opening=opening)
        parts[f"tank{i}"] = part("ThermalTank", m=2, T_start=300)
        wiring |= {f"valve{i}.supply": "inlet.supply", f"valve{i}.port": f"tank{i}.port"}
    result = run(100, parts, wiring, "tank0.T", "tank1.T", "tank2.T")
    for name, flow in zip(result.names, flows, strict=True):
        assert result[name] == close_to(350 - 50 * np.exp(-flow / 2 * result.time))


def test_a_thermostat_cycles_with_the_times_of_cooling_and_heating():
    parts = {
        "tank": part("ThermalTank", m=2, T_start=310),
        "heat": part("Heater", power=84 * 60),
        "control": part("TwoPointController", low=300, high=310),
    }
    wiring = {"heat.port": "tank.port", "tank.y": "control.y", "control.u": "heat.u"}
    result = run(150, parts | ROOM, WALL | wiring, "control.u")
    cooling, heating = 100 * math.log(30 / 20), 100 * math.log(40 / 30)
    assert jumps(result, "control_u") == close_to(np.cumsum([cooling, heating] * 2))
