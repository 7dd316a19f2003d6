"""Implicit equations, loops, and derivatives of variables that are no states."""

import math

import numpy as np
import pytest
from scipy.special import lambertw

from tests.reference.runs import jumps, run


def close_to(values):
    return pytest.approx(values, abs=1e-7)


def test_equations_may_be_implicit_and_in_any_order():
    result = run(["0 = y + 2 * der(x)", "z = y / 3", "4 * x - z * 3 = 0"], x=1, y=None, z=None)
    assert result["x"] == close_to(np.exp(-2 * result.time))


def test_a_linear_loop_is_solved():
    matrix = np.array([[2, 1, -1], [1, -3, 2], [4, 1, 5]])
    equations = [f"{a} * x + {b} * y + {c} * z = time + {a}" for a, b, c in matrix]
    result = run(equations, x=None, y=None, z=None)
    expected = np.linalg.solve(matrix, result.time + matrix[:, :1])
    assert np.array([result[name] for name in "xyz"]) == close_to(expected)


def test_a_linear_loop_survives_coefficients_that_pass_through_zero():
    equations = ["cos(time) * x - sin(time) * y = 1", "sin(time) * x + cos(time) * y = 0"]
    result = run(equations, stop=2 * math.pi, interval=math.pi / 4, x=None, y=None)
    assert result["y"] == close_to(-np.sin(result.time))


def test_derivatives_may_be_coupled():
    result = run(["der(x) + der(y) = y - x", "der(x) - der(y) = y + x"], stop=5, x=0, y=1)
    assert result["x"] == close_to(np.sin(result.time))


@pytest.mark.parametrize(
    ("equation", "start", "solution"),
    [
        ("y * exp(y) = 10 * time", None, lambda t: lambertw(10 * t).real),
        ("y^2 = 1 + time", 3, lambda t: np.sqrt(1 + t)),
        ("y^2 = 1 + time", -3, lambda t: -np.sqrt(1 + t)),
        ("y^3 = time - 0.5", None, lambda t: np.cbrt(t - 0.5)),
        ("y * abs(y) = 0.5 - time", None, lambda t: np.sign(0.5 - t) * np.sqrt(abs(0.5 - t))),
        ("sqrt(y) = time", None, lambda t: t**2),
        ("log(y) = 20 * time - 20", None, lambda t: np.exp(20 * t - 20)),
        ("atan(y - 30) = time", None, lambda t: 30 + np.tan(t)),
    ],
)
def test_a_nonlinear_equation_is_solved_from_its_start_value(equation, start, solution):
    result = run([equation], y=start)
    assert result["y"] == close_to(solution(result.time))


def test_a_nonlinear_loop_stays_on_its_branch_however_few_rows_are_asked_for():
    equations = ["x^2 + y^2 = 1", "x * sin(time) = y * cos(time)"]
    result = run(equations, stop=9, interval=3, x=1, y=0.1)
    assert result["x"] == close_to(np.cos(result.time))


def test_the_rows_show_the_branch_that_drives_the_states():
    result = run(["sin(y - 5 * time) = 0", "der(x) = y"], stop=10, interval=0.1, x=0, y=0)
    assert result["x"] == close_to(2.5 * result.time**2)
    assert result["y"] == close_to(5 * result.time)


def test_a_nonlinear_loop_drives_a_state():
    result = run(["der(h) = -q", "q^2 = drop", "3 * q^2 = h - drop"], h=4, q=1, drop=None)
    assert result["h"] == close_to((2 - result.time / 4) ** 2)


@pytest.mark.parametrize("gain", [0.5, 3, 1000])
def test_a_loop_through_a_limiter_is_solved_at_any_gain(gain):
    limiter = "y = if u > 1 then 1 elseif u < -1 then -1 else u"
    result = run([limiter, f"u = {gain} * (time - 5 - y)"], stop=10, y=None, u=None)
    assert result["y"] == close_to(np.clip(gain * (result.time - 5) / (1 + gain), -1, 1))


def test_der_of_an_algebraic_variable_goes_through_its_definitions():
    equations = ["der(x) = -x", "a = x^2", "b = a + sin(time)", "y = der(b)"]
    result = run(equations, x=1, a=None, b=None, y=None)
    assert result["y"] == close_to(np.cos(result.time) - 2 * np.exp(-2 * result.time))


def test_der_of_an_expression_follows_the_product_rule():
    result = run(["der((1 + time) * x) = 1"], x=3)
    assert result["x"] == close_to((3 + result.time) / (1 + result.time))


def test_an_ideal_derivative_may_close_a_loop():
    result = run(["der(x) = u", "e = 1 - x", "u = e + 3 * der(e)"], x=0, u=None, e=None)
    assert result["x"] == close_to(1 - np.exp(-result.time / 4))


def test_a_stiff_model_is_followed():
    equations = ["der(x) = -1e8 * (x - cos(time))", "y = if x > 0 then 1 else 0"]
    result = run(equations, stop=6, x=1, y=None)
    assert jumps(result, "y") == close_to([math.pi / 2, 3 * math.pi / 2])


def test_a_nominal_value_keeps_a_tiny_state_accurate():
    result = run(["der(x) = -x"], stop=5, x={"start": 1e-12, "nominal": 1e-12})
    assert result["x"] * 1e12 == close_to(np.exp(-result.time))
