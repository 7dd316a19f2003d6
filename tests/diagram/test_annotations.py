"""What the annotations must be like for OMEdit to show them well."""

import re

import pytest

from modgen.codegen import graphics
from modgen.codegen.annotations import Annotations
from modgen.library import CATALOGUE
from modgen.library.component import model_class


def library(name):
    return model_class(CATALOGUE[name])


@pytest.mark.parametrize("name", CATALOGUE)
def test_the_numbers_of_an_icon_fit_in_64_bits(name):
    numbers = re.findall(r"\b\d[\d.]*(?:e\d+)?", graphics.class_icon(library(name)))
    assert max(map(float, numbers)) < 2**63


def test_only_huge_numbers_of_a_condition_are_capped():
    dialog = Annotations(library("Pump")).of_parameter("k", "x1e60 < 1.5e60 and y > -1e60*2e-30")
    assert dialog == "Dialog(enable = x1e60 < 1e18 and y > -1e18*2e-30)"
