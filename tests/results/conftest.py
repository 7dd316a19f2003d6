from collections.abc import Callable
from pathlib import Path

import pytest

TESTS = Path(__file__).parents[1]


@pytest.fixture
def public() -> Path:
    """Files from other projects, which are kept outside this one."""
    folder = TESTS.parents[1] / "shared" / "public"
    if not folder.is_dir():
        pytest.skip("the public test data is not in ../shared/public")
    return folder


@pytest.fixture
def data() -> Path:
    return TESTS / "data"


@pytest.fixture
def saved(tmp_path: Path) -> Callable[[str | bytes], Path]:
    """Writes content to a file, byte for byte."""

    def save(content: str | bytes) -> Path:
        path = tmp_path / "saved.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
