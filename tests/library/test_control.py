"""The valve-controlled tank and the controllers, in open loop or in a linear closed loop."""

import numpy as np
import pytest

from tests.library.plants import close_to, part, run
from tests.reference.runs import jumps


def test_a_tank_runs_dry_passes_what_it_gets_and_fills_again():
    parts = {
        "source": part("LiquidSource", q0=0.1, stepTime=10, stepFactor=7),
        "tank": part("Tank", A=2, h_start=1, u=-9),
    }
    result = run(20, parts, {"source.qOut": "tank.qIn"}, "tank.y", "tank.qOut")
    assert result["tank_y"] == close_to(np.interp(result.time, [0, 5, 10, 20], [1, 0, 0, 1]))
    assert result.at("tank_qOut", [2, 7, 15]) == close_to([0.5, 0.1, 0.5])


def test_the_valve_of_a_tank_keeps_within_its_limits():
    tank = part("Tank", minFlow=0.1, maxFlow=0.3, h_start=5, qIn=0, u="-0.1 * exp(time - 1)")
    result = run(3, {"tank": tank}, {}, "tank.qOut")
    assert result["tank_qOut"] == close_to(0.1 * np.exp(result.time - 1).clip(1, 3))


@pytest.mark.parametrize(
    "control",
    [part("PIController", K=0.4, T=10), part("PIDController", K=0.8, T=10, Td=1.25)],
    ids=["PI", "PID"],
)
def test_a_critically_damped_loop_rejects_a_step_of_inflow(control):
    """Both have a double pole at -0.2 1/s. The derivative part acts as K * Td more area."""
    parts = {"tank": part("Tank", h_start=1, qIn=0.1), "control": control | {"ref": 1}}
    result = run(60, parts, {"tank.y": "control.y", "control.u": "tank.u"}, "tank.h")
    area = 1 + control["K"] * control.get("Td", 0)
    assert result["tank_h"] == close_to(1 + 0.1 / area * result.time * np.exp(-0.2 * result.time))


@pytest.mark.parametrize("kind", ["PIController", "PIDController"])
def test_anti_windup_lets_the_integrator_settle_at_the_limit(kind):
    control = part(kind, ref=1, y=0.5, K=2, T=4, uMin=-1, uMax=0.6)
    parts = {"free": control, "held": control | {"antiWindup": True}}
    result = run(20, parts, {}, "free.u", "held.u")
    assert result["free_u"] == close_to(1 + result.time / 4)
    assert result["held_u"] == close_to(1.6 - 0.6 * np.exp(-result.time / 4))


def test_an_industrial_pid_starts_without_a_kick_and_filters_its_derivative():
    control = part(
        "IndustrialPID", K=2, T=5, Td=3, N=6, bias=7, feedforward=1, setpoint=4, y="4 + time"
    )
    result = run(5, {"control": control}, {}, "control.u")
    t = result.time
    assert result["control_u"] == close_to(8 - 2 * (t + t**2 / 10 + 3 * (1 - np.exp(-2 * t))))


@pytest.mark.parametrize(("anti_windup", "integral"), [(True, 1), (False, 100)])
def test_an_industrial_pid_winds_up_only_when_told_to(anti_windup, integral):
    control = part("IndustrialPID", K=2, T=1, uMax=1, antiWindup=anti_windup, setpoint=1, y=0)
    result = run(50, {"control": control}, {}, "control.u", "control.integral")
    assert set(result["control_u"]) == {1}
    assert result["control_integral"][-1] == close_to(integral)


@pytest.mark.parametrize(
    ("settings", "first", "switches"),
    [
        ({}, 0, [7, 13]),
        ({"on_start": True}, 1, [1, 7, 13]),
        ({"reverse": True}, 0, [1, 7, 13]),
    ],
)
def test_a_two_point_controller_switches_at_its_thresholds(settings, first, switches):
    control = part("TwoPointController", low=-0.5, high=0.5, y="sin(pi * time / 6)", **settings)
    result = run(15, {"control": control}, {}, "control.u")
    assert result["control_u"][0] == first
    assert jumps(result, "control_u") == close_to(switches)


def test_a_sampled_controller_holds_its_output_between_ticks():
    control = part("SampledPController", ref=10, Kp=3, dt=2, y="time")
    result = run(6, {"control": control}, {}, "control.u")
    assert result.at("control_u", [0.1, 1.9, 2.1, 5]) == close_to([30, 30, 24, 18])


def test_a_sampled_volume_takes_the_mean_of_the_flow_before_and_after_each_tick():
    parts = {
        "feed": part("SampledPController", ref=0, Kp=-1, dt=2, y="time"),
        "volume": part("SampledVolume", rho=4, dt=2, V_start=1),
    }
    result = run(9, parts, {"feed.u": "volume.mDot"}, "volume.y")
    ticks = np.arange(0, 9, 2)
    assert result.at("volume_y", ticks + 0.5) == close_to(1 + ticks**2 / 8)


def test_a_decoupler_is_a_lag_on_the_change_from_its_bias():
    result = run(9, {"d": part("Decoupler", gain=-0.5, lag=2, bias=3, y=7)}, {}, "d.u")
    assert result["d_u"] == close_to(2 * np.expm1(-result.time / 2))
