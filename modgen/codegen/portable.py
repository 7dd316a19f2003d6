"""Rewriting a scenario's expressions into forms that mean the same to every engine."""

from __future__ import annotations

from modgen.expr.calculus import differentiate
from modgen.expr.functions import OPERATIONS
from modgen.expr.nodes import (
    ONE,
    TIME,
    ZERO,
    Assert,
    Branch,
    Call,
    Constant,
    Equation,
    Expr,
    Name,
    Reinit,
    Statement,
    When,
)
from modgen.expr.parser import LARGEST_INTEGER
from modgen.library.declarations import ModelClass
from modgen.scenario.scope import find_symbol


def portable(expr: Expr, model: ModelClass) -> Expr:
    if not isinstance(expr, Call):
        return expr
    call = Call(expr.op, *(portable(arg, model) for arg in expr.args))
    if call.op == "der":  # rumoca takes der() only of a variable.
        return differentiate(call.args[0], lambda name: _rate_of(name, model))
    # A whole number is printed without a point, and Integers overflow in silence.
    value = _whole_value(call)
    return Constant(float(value)) if value and abs(value) > LARGEST_INTEGER else call


def portable_statement(statement: Statement, model: ModelClass) -> Statement:
    if not isinstance(statement, When):
        return _simple(statement, model)
    branches = []
    for branch in statement.branches:
        body = (
            Reinit(part.state, portable(part.value, model))
            if isinstance(part, Reinit)
            else _simple(part, model)
            for part in branch.body
        )
        branches.append(Branch(portable(branch.condition, model), tuple(body)))
    return When(tuple(branches))


def _simple(statement: Equation | Assert, model: ModelClass) -> Equation | Assert:
    if isinstance(statement, Assert):
        return Assert(portable(statement.condition, model), statement.message)
    left, right = portable(statement.left, model), portable(statement.right, model)
    # rumoca finds the Boolean or Integer that an equation defines only on its left.
    variable = model.variables.get(right.name) if isinstance(right, Name) else None
    if variable and variable.type != "Real" and not isinstance(left, Name):
        return Equation(right, left)
    return Equation(left, right)


def _rate_of(name: Name, model: ModelClass) -> Expr:
    if name == TIME:
        return ONE
    symbol = find_symbol(model, name.name)
    steady = symbol and (symbol.kind == "parameter" or symbol.type != "Real")
    return ZERO if steady else Call("der", name)


def _whole_value(expr: Expr) -> int | None:
    """The value of sums and products of the numbers that an engine will take for Integers."""
    if isinstance(expr, Constant):
        number = expr.value
        if isinstance(number, tuple) or number % 1 or abs(number) > LARGEST_INTEGER:
            return None
        return int(number)
    if isinstance(expr, Name) or expr.op not in ("+", "-", "*", "neg"):
        return None
    values = [_whole_value(arg) for arg in expr.args]
    return None if None in values else OPERATIONS[expr.op](*values)
