import pytest
from hypothesis import HealthCheck, settings

from modgen.engines.omc import find_omc

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure(config):
    config.addinivalue_line("markers", "openmodelica: needs the real OpenModelica compiler")


def pytest_runtest_setup(item):
    if item.get_closest_marker("openmodelica") and find_omc() is None:
        pytest.skip("OpenModelica is not installed")


@pytest.fixture(params=["rumoca", pytest.param("openmodelica", marks=pytest.mark.openmodelica)])
def engine(request):
    return request.param
