import pytest
from hypothesis import settings

from chped_lib import load_plant

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def plant():
    """The paper's plant."""
    return load_plant("four-unit")


@pytest.fixture(scope="session")
def demand(plant):
    """Case 1."""
    return plant.demands[0]
