import pytest

from modgen.scenario.units import UnitError, parse_unit, split_quantity


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("25 cm", 0.25, "m"),
        ("25cm", 0.25, "m"),
        ("28 cm²", 0.0028, "m2"),
        ("28 cm^2", 0.0028, "m2"),
        ("9 L/min", 1.5e-4, "m3/s"),
        ("3.6 m3/h", 1e-3, "m3/s"),
        ("35 degC", 308.15, "K"),
        ("−5 °C", 268.15, "K"),
        ("4.2 kJ/(kg·K)", 4200, "J/(kg.K)"),
        ("4.2 kJ/(kg*degC)", 4200, "J/(kg.K)"),
        ("1e-3 1/min", 1e-3 / 60, "1/s"),
        ("50 %", 0.5, "1"),
        ("2 ft", 0.6096, "m"),
        ("2 ft2", 0.18580608, "m2"),
        ("212 degF", 373.15, "K"),
        ("60 gal/min", 3.785411784e-3, "m3/s"),
    ],
)
def test_quantities_come_out_in_si(text, value, unit):
    number, symbol = split_quantity(text)
    parsed = parse_unit(symbol)
    assert parsed.to_si(number) == pytest.approx(value, rel=1e-12)
    assert parsed.si_symbol == unit


@pytest.mark.parametrize("text", ["1e5", "2 * h", "1e-3", "3", "1 and b", "q0", "2 / h"])
def test_expressions_are_no_quantities(text):
    assert split_quantity(text) is None


@pytest.mark.parametrize("text", ["m^9^9^9", "J/kg.K", "5 m", "m +", "((", "dB"])
def test_doubtful_units_are_refused(text):
    with pytest.raises(UnitError):
        parse_unit(text)
