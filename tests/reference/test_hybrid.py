"""Events, as chapters 3 and 8 of the Modelica specification define them."""

import math

import numpy as np
import pytest

import modgen
from tests.reference.runs import BOOLEAN, INTEGER, jumps, run
from tests.support import scenario


def test_an_event_is_two_rows_with_the_values_before_and_after():
    result = run(["y = if time >= 0.25 then 2 else 1"], interval=0.5, y=None)
    assert result.time.tolist() == [0, 0.25, 0.25, 0.5, 1]
    assert result["y"].tolist() == [1, 1, 2, 2, 2]


@pytest.mark.parametrize("relation", ["time > 0.5", "time >= 0.5", "not time <= 0.5", "1 < 2*time"])
def test_a_time_event_is_met_exactly(relation):
    assert jumps(run([f"b = {relation}"], b=BOOLEAN), "b").tolist() == [0.5]


def test_a_ball_bounces_at_the_times_of_a_geometric_series():
    bounce = "when h < 0 then reinit(v, -0.5 * pre(v)); end when"
    result = run(["der(h) = v", "der(v) = -2", bounce], stop=2.8, h=1, v=0)
    assert jumps(result, "v") == pytest.approx([1, 2, 2.5, 2.75], abs=1e-7)


def test_reinit_takes_effect_after_all_the_equations_of_its_event():
    swap = "when time > 0.5 then reinit(x, y); reinit(y, x); end when"
    result = run(["der(x) = 0", "der(y) = 0", swap], x=1, y=2)
    assert (result["x"][-1], result["y"][-1]) == (2, 1)


def test_a_when_fires_on_each_rising_edge_only():
    result = run(["when sin(time) > 0.5 then n = pre(n) + 1; end when"], stop=14, n=INTEGER)
    assert jumps(result, "n") == pytest.approx(math.pi / 6 + 2 * math.pi * np.arange(3))


def test_a_when_that_is_true_from_the_start_does_not_fire():
    result = run(["der(x) = 1", "when x > 0 then y = 5; end when"], x=1, y=3)
    assert set(result["y"]) == {3}


def test_the_first_branch_wins_a_tie_and_the_second_fires_on_its_own():
    clause = "when time > 1 then y = 1; elsewhen time > {} then y = 2; end when"
    result = run([clause.format(1), clause.format(2).replace("y", "z")], stop=3, y=0, z=0)
    assert result.at("y", [0.5, 1.5, 2.5]).tolist() == [0, 1, 1]
    assert result.at("z", [0.5, 1.5, 2.5]).tolist() == [0, 1, 2]


def test_hysteresis_switches_at_both_thresholds():
    equations = ["der(x) = if on then 1 else -2", "on = x < 0 or pre(on) and x < 1"]
    result = run(equations, stop=3, x=0.5, on=BOOLEAN)
    assert jumps(result, "on") == pytest.approx([0.25, 1.25, 1.75, 2.75])


def test_the_start_value_of_a_boolean_is_its_first_pre():
    result = run(["on = pre(on) and time < 0.5"], on={**BOOLEAN, "start": True})
    assert result.at("on", [0.25, 0.75]).tolist() == [1, 0]


def test_sample_ticks_from_its_start_to_the_very_end():
    result = run(["when sample(0.3, 0.1) then n = pre(n) + 1; end when"], n=INTEGER)
    assert jumps(result, "n") == pytest.approx(np.arange(3, 11) / 10)


def test_a_run_that_starts_late_keeps_the_phase_of_its_clock():
    late = scenario(
        simulation={"start": 10.2, "stop": 13.2},
        variables={"y": {"start": 0}},
        equations={"hold": "when sample(0.5, 1) then y = time; end when"},
    )
    assert jumps(modgen.simulate(late), "y") == pytest.approx([10.5, 11.5, 12.5])


def test_clocks_whose_ticks_differ_by_rounding_tick_together():
    equations = [
        "when sample(0, 0.1) then a = pre(a) + 1; end when",
        "when sample(0, 0.3) then b = a - pre(a); end when",
    ]
    result = run(equations, stop=30, a=INTEGER, b=INTEGER)
    assert set(result["b"][1:]) == {1}


def test_within_a_tick_a_name_is_the_new_value_and_pre_the_old():
    equations = [
        "when sample(1, 1) then b = a + pre(a); end when",
        "when sample(1, 1) then a = pre(b); end when",
    ]
    result = run(equations, stop=4.5, a=0, b=1)
    assert result.at("b", [1.5, 2.5, 3.5, 4.5]).tolist() == [1, 2, 3, 5]


def test_pre_of_a_continuous_variable_is_its_left_limit():
    equations = ["u = time + (if time >= 1 then 5 else 0)"]
    equations += ["when time >= 1 then old = pre(u); new = u; end when"]
    result = run(equations, stop=2, u=None, old=0, new=0)
    assert (result["old"][-1], result["new"][-1]) == pytest.approx((1, 6))


def test_one_event_runs_through_a_chain_of_pre_at_one_instant():
    equations = ["a = time > 0.5", "b = pre(a)", "when pre(b) then y = time; end when"]
    result = run(equations, a=BOOLEAN, b=BOOLEAN, y=0)
    assert jumps(result, "y").tolist() == [0.5]
    assert np.count_nonzero(result.time == 0.5) == 2


def test_two_states_that_cross_together_make_one_event():
    equations = ["der(x) = 1", "der(y) = 2", "a = x > 0.7", "b = y > 1.4"]
    equations += ["when a and not b or b and not a then n = 1; end when"]
    result = run(equations, x=0, y=0, a=BOOLEAN, b=BOOLEAN, n=INTEGER)
    assert (result["a"][-1], result["b"][-1], result["n"][-1]) == (1, 1, 0)


def test_a_state_that_starts_on_its_threshold_leaves_it_at_once():
    result = run(["der(x) = 1", "der(y) = if x > 0 then 1 else 0"], x=0, y=0)
    assert result["y"][-1] == pytest.approx(1)


@pytest.mark.parametrize(
    ("rate", "area"),
    [("floor(x)", 4), ("integer(x)", 4), ("ceil(x)", 8), ("mod(x, 2)", 4), ("sign(x - 1)", 1)],
)
@pytest.mark.parametrize("motion", ["der(x) = 1", "x = time - 0.5"])
def test_steps_and_saws_are_integrated_exactly(rate, area, motion):
    result = run([motion, f"der(y) = {rate}"], stop=4, x=-0.5, y=0)
    assert result["y"][-1] == pytest.approx(area, abs=1e-7)


def test_noevent_makes_no_event():
    result = run(["der(x) = 1", "y = noEvent(if x > 0.33 then x else 0.33)"], x=0, y=None)
    assert np.diff(result.time).min() > 0
    assert result["y"] == pytest.approx(np.maximum(result.time, 0.33))


def test_a_guarded_root_runs_to_the_edge_of_its_domain():
    result = run(["der(h) = if h > 0 then -sqrt(h) else 0"], stop=3, h=1)
    assert result["h"] == pytest.approx(np.maximum(1 - result.time / 2, 0) ** 2, abs=1e-7)


@pytest.mark.parametrize(
    ("rate", "area"),
    [
        ("if time > 500 and time < 500.001 then 1000 else 0", 1),
        ("if mod(time, 100) < 0.001 then 100 else 0", 1),
        ("if abs(time - 500) < 0.001 then 500 else 0", 1),
        ("if (time - 500)^2 < 1e-6 then 500 else 0", 1),
        ("if x > 500 and x < 500.001 then 1000 else 0", 1),
        ("if abs(x - 500) < 0.001 then 500 else 0", 1),
        ("if (x - 500)^2 < 1e-6 then 500 else 0", 1),
        ("if mod(x, 100) < 0.001 then 100 else 0", 1),
        ("if sin(time) > cos(0.001) then 1 else 0", 159 * 0.002),
        ("if sin(x) > cos(0.001) then 1 else 0", 159 * 0.002),
        ("max(0, 1 - abs(time - 500))", 1),
        ("max(0, 1 - abs(x - 500))", 1),
        ("max(0, 1 - (time - 500)^2)", 4 / 3),
        ("noEvent(if time > 500 and time < 500.5 then 2 else 0)", 1),
        ("exp(-(time - 500)^2)", math.sqrt(math.pi)),
        ("exp(-(x - 500)^2)", math.sqrt(math.pi)),
    ],
)
def test_no_pulse_is_stepped_over(rate, area):
    result = run(["der(x) = 1", f"der(y) = {rate}"], stop=1000, interval=1000, x=0, y=0)
    assert result["y"][-1] == pytest.approx(area, rel=1e-5)


@pytest.mark.parametrize(("threshold", "count"), [(1 - 1e-6, 10), (1 + 1e-6, 0)])
def test_a_state_that_grazes_a_threshold_is_seen(threshold, count):
    equations = ["der(x) = v", "der(v) = -x", f"when x > {threshold} then n = pre(n) + 1; end when"]
    assert run(equations, stop=20 * math.pi, x=0, v=1, n=INTEGER)["n"][-1] == count


def test_the_output_interval_never_changes_a_trajectory():
    equations = [
        "der(x) = (if on then 2 else 0) - x + u",
        "on = x < 0.5 or pre(on) and x < 1",
        "when sample(0, 0.37) then u = 0.2 * sin(time); end when",
    ]
    coarse, fine = (run(equations, 20, dt, x=0, on=BOOLEAN, u=0) for dt in (20, 0.003))
    assert jumps(coarse, "on") == pytest.approx(jumps(fine, "on"), abs=1e-10)
    assert coarse["x"][-1] == fine["x"][-1]
