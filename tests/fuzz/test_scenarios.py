"""Whatever a scenario holds, it runs or is refused with a message."""

import tomllib
from contextlib import suppress

import pytest

import modgen
from tests.fuzz.damage import damaged
from tests.fuzz.scenarios import EVERY_SECTION, PREDICTIVE, mutated, seeds, use


@pytest.mark.parametrize("text", [EVERY_SECTION, PREDICTIVE], ids=["every section", "predictive"])
def test_the_seeds_are_sound(text):
    modgen.Scenario(**tomllib.loads(text))


def test_a_mistake_at_any_key(rounds):
    sound = [seed for seed in seeds() if "mpc" not in str(seed)]  # CasADi is slow to start.
    accepted = {use(*mutated(random.choice(sound), random), random) for random in rounds(50)}
    assert accepted == {True, False}


def test_a_damaged_file(rounds, tmp_path):
    path = tmp_path / "damaged.toml"
    for random in rounds(100):
        path.write_bytes(damaged(EVERY_SECTION.encode(), random))
        with suppress(modgen.InputError):
            modgen.load(path)
