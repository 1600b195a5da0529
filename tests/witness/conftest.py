import pytest

from tests.witness.runs import Witnessed


@pytest.fixture
def witnessed(tmp_path):
    return Witnessed(tmp_path)
