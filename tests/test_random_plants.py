import pytest

from tests.generators import GENERATORS
from tests.support import cross_checked

# Each of these once showed a kind of disagreement.
REGRESSIONS = [("gravity", 6), ("gravity", 28), ("gravity", 49), ("equations", 17)]


@pytest.mark.parametrize(
    ("kind", "seed"), [(kind, seed) for kind in GENERATORS for seed in (0, 1)] + REGRESSIONS
)
def test_the_two_routes_agree(kind, seed, engine):
    comparison = cross_checked(GENERATORS[kind](seed), engine)
    assert comparison, comparison.verdict()
