import math

import pytest

from modgen.expr.functions import evaluate
from modgen.expr.nodes import Assert, Branch, Call, Constant, Equation, Name, Reinit, When
from modgen.expr.parser import ParseError, parse_expression, parse_statement


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + 2 * 3", 7),
        ("10 - 4 - 3", 3),
        ("24 / 4 / 3", 2),
        ("7 / 2", 3.5),
        ("-2^2", -4),
        ("2^-1", 0.5),
        ("2 * -3 + 1", -5),
        ("1.5e2 + .5 + 1.", 151.5),
        ("cos(pi)", -1),
        ("true or false and false", True),
        ("not 1 > 2 and false", False),
        ("1 <> 2", True),
        ("if false then 1 elseif true then 2 else 3", 2),
        ("if true then 1 else 2 + 3", 1),
        ("if true then 1 else 1 / 0", 1),
        ("mod(-1, 3)", 2),
        ("mod(1, -3)", -2),
        ("integer(-1.5)", -2),
        ("ceil(-1.5)", -1),
        ("sign(-0.1) + sign(0)", -1),
        ("atan2(1, -1)", 0.75 * math.pi),
    ],
)
def test_expressions_mean_what_they_mean_in_modelica(text, value):
    assert evaluate(parse_expression(text), {}) == value


def test_a_sum_of_thousands_of_terms_keeps_its_signs():
    text = "0" + "".join(f" {'-' if i % 3 else '+'} {i}" for i in range(3000))
    assert evaluate(parse_expression(text), {}) == sum(-i if i % 3 else i for i in range(3000))


def test_a_when_clause_keeps_its_branches_in_order():
    text = 'when a then n = 1; reinit(x, 2); elsewhen b then assert(c, "say \\"no\\""); end when;'
    first = (Equation(Name("n"), Constant(1)), Reinit(Name("x"), Constant(2)))
    second = (Assert(Name("c"), 'say "no"'),)
    assert parse_statement(text) == When((Branch(Name("a"), first), Branch(Name("b"), second)))


def test_a_dotted_name_is_one_name():
    assert parse_expression("der(unit.tank.h)") == Call("der", Name("unit.tank.h"))


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("", "the text ends"),
        ("y = (x", "expected ')'"),
        ("y = x ** 2", "Write '^'"),
        ("y = a != b", "Write '<>'"),
        ("y = 2 x", "Multiply with '*'"),
        ("y = a < b < c", "cannot be chained"),
        ("y = a^b^c", "ambiguous"),
        ("y = sqr(x)", "Did you mean 'sqrt'"),
        ("y = max(x)", "takes 2"),
        ("y = entry(x, 1)", "unknown function"),
        ("y = 1 + if a then 1 else 2", "in parentheses"),
        ("y = if a then 1", "expected 'else'"),
        ("y = 1e999", "too large"),
        ("y = x[1]", "'[' at character 6"),
        ("reinit(x, 0)", "needs an event"),
        ("when a then y = 1;", "the text ends"),
        ("assert(a, b)", "message in quotes"),
        pytest.param("y = " + "(" * 500 + "x" + ")" * 500, "too deeply", id="brackets"),
        pytest.param("y = x" + " * x" * 500, "too deeply", id="product"),
    ],
)
def test_a_mistake_is_explained(text, advice):
    with pytest.raises(ParseError) as caught:
        parse_statement(text)
    assert advice in f"{caught.value.cause} {caught.value.remedy}"
