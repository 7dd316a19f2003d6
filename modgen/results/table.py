"""The columns of a delimited text file, read cell by cell or, if large and regular, in bulk."""

from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from modgen.errors import InputError, Problem
from modgen.results import cells
from modgen.results.headings import Heading, headings
from modgen.results.layout import SPACES, Layout, Row, find_layout, split, transpose
from modgen.results.result import Floats

# Below this many characters, importing pandas takes longer than reading without it.
_BULK_SIZE = 2_000_000


@dataclass(frozen=True)
class Table:
    headings: list[Heading]
    columns: list[Floats | Sequence[str]]
    """Numbers, or the cells of a column of words or dates."""
    text: str
    layout: Layout

    def line_of(self, column: int, row: int) -> int:
        """The line that holds a cell. Slow, so for messages only."""
        return self.layout.rows(self.text)[column if self.layout.transposed else row].line.number


def read_table(text: str, file: str) -> Table:
    """The headings and columns of a text, or an ``InputError`` at the first doubtful cell."""
    layout = find_layout(text, file)
    _refuse_cut_number(text, layout, file)
    if layout.transposed:
        return _read_transposed(text, layout, file)

    names = _names(layout)
    units = _padded(layout.units.cells if layout.units else [], len(names))
    found = headings(names, units)
    if len(text) >= _BULK_SIZE and (bulk := _read_in_bulk(text, layout, len(names))):
        return Table(found, list(bulk), text, layout)

    rows = layout.rows(text)
    _refuse_ragged(rows, len(names), file)
    columns = list(zip(*(row.cells for row in rows), strict=False))[: len(names)]
    return _converted(Table(found, list(columns), text, layout), columns, file)


def _names(layout: Layout) -> list[str]:
    """A heading for each column, without those that only a trailing separator makes."""
    if layout.header:
        return _trimmed(layout.header.cells)
    width = max(len(_trimmed(row.cells)) for row in layout.sample)
    return [f"column{number}" for number in range(1, width + 1)]


def _trimmed(row: list[str]) -> list[str]:
    return row[: max((i + 1 for i, cell in enumerate(row) if cell), default=0)]


def _padded(row: list[str], width: int) -> list[str]:
    return (row + [""] * width)[:width]


def _read_transposed(text: str, layout: Layout, file: str) -> Table:
    rows = transpose(layout.rows(text), layout.separator)
    width = max(len(_trimmed(row.cells)) for row in rows)
    _refuse_ragged(rows, width, file)
    has_units = not any(cells.is_value(row.cells[1]) and row.cells[1] != "1" for row in rows)
    has_units = has_units and not all(row.cells[1] == "1" for row in rows)
    units = [row.cells[1] if has_units else "" for row in rows]
    columns = [row.cells[1 + has_units : width] for row in rows]
    found = headings([row.cells[0] for row in rows], units)
    return _converted(Table(found, list(columns), text, layout), columns, file)


def _converted(table: Table, columns: Sequence[Sequence[str]], file: str) -> Table:
    """The table with its columns of numbers converted."""
    candidates = range(len(columns))
    try:
        numeric = [i for i in candidates if not cells.is_text(columns[i])]
        mark = cells.decimal_mark([columns[i] for i in numeric], table.layout.separator)
        for index in numeric:
            candidates = range(index, index + 1)
            table.columns[index] = cells.numbers(columns[index], mark)
    except cells.CellError as error:
        index = next(i for i in candidates if error.cell in columns[i])
        line = table.line_of(index, columns[index].index(error.cell))
        name = table.headings[index].name
        raise InputError(Problem(error.cause, error.remedy, file, line, name)) from None
    return table


def _refuse_ragged(rows: Sequence[Row], width: int, file: str) -> None:
    for row in rows:
        if len(row.cells) < width:
            cause = f"has {len(row.cells)} of {width} cells"
            if row is rows[-1]:
                cause = f"is cut off: the last row {cause}"
            remedy = "Complete the row or remove it."
        elif any(row.cells[width:]):
            cause = f"has {len(_trimmed(row.cells))} cells, but there are {width} headings"
            remedy = "Name every column; with decimal commas, separate cells by semicolons."
        else:
            continue
        raise InputError(Problem(cause, remedy, file, row.line.number))


def _refuse_cut_number(text: str, layout: Layout, file: str) -> None:
    """People leave out the last line end too, so that alone does not show a cut."""
    if text.endswith("\n") or layout.transposed:
        return
    lines = text[-1_000_000:].rsplit("\n", 9)[1:]
    *before, last = (split(line, layout.separator) or [""] for line in lines or [""])
    if len(before) < 8 or any(len(row) != len(last) for row in before):
        return
    usual = [row[-1] for row in before]
    # The shortest way to print a number varies by a digit or two.
    if all(map(cells.is_number, usual)) and len(last[-1]) + 3 < min(map(len, usual)):
        cause = f"seems cut off: it ends in '{last[-1]}', below numbers like '{usual[-1]}'"
        remedy = "Copy it again or, if it is complete, end the last line."
        raise InputError(Problem(cause, remedy, file, text.count("\n") + 1))


def _read_in_bulk(text: str, layout: Layout, width: int) -> list[Floats] | None:
    """A table of plain numbers. Anything else gives ``None``, and is read or refused cell by cell."""
    import pandas as pd

    sample = (cell for row in layout.sample for cell in row.cells)
    _, mark = next(cells.evident_marks(sample), ("", "." if layout.separator == "," else ""))
    stored = len(layout.sample[0].cells)
    if not mark or mark == layout.separator or stored < width:
        return None
    body = io.BytesIO(text.encode())
    body.seek(len(text[: layout.sample[0].line.offset].encode()))
    try:
        frame = pd.read_csv(
            body,
            sep=r"\s+" if layout.separator == SPACES else layout.separator,
            decimal=mark,
            header=None,
            dtype=np.float64,
            # An empty cell is welcome only after a trailing separator: it may be a short row.
            keep_default_na=False,
            na_values={i: ["nan", "NaN"] if i < width else [""] for i in range(stored)},
        )
    except ValueError:
        return None
    if frame.shape[1] != stored or frame.iloc[:, width:].notna().any(axis=None):
        return None
    return [frame[i].to_numpy() for i in range(width)]
