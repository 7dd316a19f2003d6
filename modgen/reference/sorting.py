"""Matched equations to blocks, in an order in which each needs only those before it (BLT)."""

from __future__ import annotations

import graphlib
from collections.abc import Sequence

from scipy.sparse.csgraph import connected_components

from modgen.reference.matching import Matching, adjacency


def sort_into_blocks(matching: Matching, rows: Sequence[int]) -> list[list[int]]:
    """Blocks of row numbers. The unknowns of rows that are not given count as known."""
    if not rows:
        return []
    position = {matching.solves[row]: i for i, row in enumerate(rows)}
    needs = [[position[name] for name in matching.uses[row] if name in position] for row in rows]
    _, labels = connected_components(adjacency(needs, len(rows)), connection="strong")
    block_of: list[int] = labels.tolist()
    members: dict[int, list[int]] = {}
    order: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter()
    for row, block, needed in zip(rows, block_of, needs, strict=True):
        members.setdefault(block, []).append(row)
        order.add(block, *(block_of[i] for i in needed if block_of[i] != block))
    return [members[block] for block in order.static_order()]
