"""The nodes of expressions and equations. All are immutable and compare by value."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, TypeAlias

RELATIONS = frozenset({"<", "<=", ">", ">=", "==", "<>"})


@dataclass(frozen=True, slots=True)
class Constant:
    """A literal. Its Python type is its Modelica type; a tuple is a column of a table."""

    value: float | int | bool | tuple[float, ...]
    size: ClassVar[int] = 1


@dataclass(frozen=True, slots=True)
class Name:
    """A variable, a parameter or ``time``; dotted where it lies inside a component."""

    name: str
    size: ClassVar[int] = 1

    def __hash__(self) -> int:
        return hash(self.name)


class Call:
    """An operator or function and its arguments. Unary minus is ``neg``; ``if`` takes three."""

    __slots__ = ("_hash", "_names", "args", "op", "size")

    def __init__(self, op: str, *args: Expr) -> None:
        self.op = op
        self.args = args
        self.size: int = 1
        for arg in args:
            self.size += arg.size
        # Trees are dictionary keys throughout, so the hash is worked out once.
        self._hash = hash((op, args))
        self._names: tuple[str, ...] | None = None

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Call)
            and self._hash == other._hash
            and self.op == other.op
            and self.args == other.args
        )

    def __reduce__(self) -> tuple[type[Call], tuple[object, ...]]:
        # A string's hash differs between processes, so it must not travel.
        return Call, (self.op, *self.args)

    def __repr__(self) -> str:
        return f"Call({self.op!r}, {', '.join(map(repr, self.args))})"


Expr: TypeAlias = Constant | Name | Call

TIME = Name("time")
ZERO = Constant(0)
ONE = Constant(1)
TRUE = Constant(True)
FALSE = Constant(False)


@dataclass(frozen=True, slots=True)
class Equation:
    left: Expr
    right: Expr


@dataclass(frozen=True, slots=True)
class Assert:
    condition: Expr
    message: str


@dataclass(frozen=True, slots=True)
class Reinit:
    state: Name
    value: Expr


@dataclass(frozen=True, slots=True)
class Branch:
    """One ``when`` or ``elsewhen`` part."""

    condition: Expr
    body: tuple[Equation | Reinit | Assert, ...]


@dataclass(frozen=True, slots=True)
class When:
    branches: tuple[Branch, ...]

    @property
    def assigned(self) -> list[str]:
        """The variables that the first branch gives a value."""
        return assigned_by(self.branches[0])


Statement: TypeAlias = Equation | Assert | When


def assigned_by(branch: Branch) -> list[str]:
    return [
        part.left.name
        for part in branch.body
        if isinstance(part, Equation) and isinstance(part.left, Name)
    ]


def walk(expr: Expr) -> Iterator[Expr]:
    """Every node of a tree, parents first and left to right."""
    pending = [expr]
    while pending:
        node = pending.pop()
        yield node
        if isinstance(node, Call):
            pending.extend(reversed(node.args))


def names_in(expr: Expr) -> tuple[str, ...]:
    """The names that a tree uses, once each, in order of appearance."""
    if not isinstance(expr, Call):
        return (expr.name,) if isinstance(expr, Name) else ()
    if expr._names is None:
        expr._names = tuple({name: None for arg in expr.args for name in names_in(arg)})
    return expr._names


def expressions_of(statement: Statement | Reinit) -> Iterator[Expr]:
    if isinstance(statement, Equation):
        yield from (statement.left, statement.right)
    elif isinstance(statement, Reinit):
        yield from (statement.state, statement.value)
    elif isinstance(statement, Assert):
        yield statement.condition
    else:
        for branch in statement.branches:
            yield branch.condition
            for part in branch.body:
                yield from expressions_of(part)
