import matplotlib
import numpy as np
import pytest
from helpers import new_axes

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def close_figures():
    import matplotlib.pyplot as plt

    yield
    plt.close("all")


@pytest.fixture
def ax():
    return new_axes()


@pytest.fixture
def rng():
    return np.random.default_rng(7)


@pytest.fixture
def cloud(rng):
    """Correlated points on axes of different scales."""
    a, b = rng.normal(size=(2, 600))
    return 2 + 1.5 * a, 250 + 60 * (0.6 * a + 0.8 * b)


@pytest.fixture(params=["pointy", "flat"])
def orientation(request):
    return request.param
