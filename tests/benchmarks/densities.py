"""Known densities, and how much of each an estimate misplaces."""

import numpy as np
from scipy import stats

import hexsmooth as hs


def normal(mean, sx, sy, rho=0):
    return stats.multivariate_normal(
        mean, [[sx**2, rho * sx * sy], [rho * sx * sy, sy**2]]
    )


class Mixture:
    def __init__(self, *parts):
        self.shares, self.parts = zip(*parts, strict=True)

    def rvs(self, size, random_state):
        counts = random_state.multinomial(size, self.shares)
        return np.vstack(
            [p.rvs(n, random_state) for p, n in zip(self.parts, counts, strict=True)]
        )

    def pdf(self, places):
        return sum(
            s * p.pdf(places) for s, p in zip(self.shares, self.parts, strict=True)
        )


class Independent:
    def __init__(self, x, y):
        self.x, self.y = x, y

    def rvs(self, size, random_state):
        return np.transpose([d.rvs(size, random_state) for d in (self.x, self.y)])

    def pdf(self, places):
        return self.x.pdf(places[:, 0]) * self.y.pdf(places[:, 1])


LOGNORMAL = stats.lognorm(0.7)
# Each with a box that holds nearly all of it.
DENSITIES = {
    "one Gaussian": (normal([0, 0], 1, 1), (-4.5, 4.5, -4.5, 4.5)),
    "ridge, rho 0.97": (normal([0, 0], 1, 1, 0.97), (-4.5, 4.5, -4.5, 4.5)),
    "two humps": (
        Mixture((0.5, normal([-2, 0], 0.7, 1)), (0.5, normal([2, 1], 0.7, 0.5))),
        (-5, 5, -4, 4),
    ),
    "spike on a hump": (
        Mixture((0.8, normal([0, 0], 1, 1)), (0.2, normal([0.5, 0.5], 0.12, 0.12))),
        (-4.5, 4.5, -4.5, 4.5),
    ),
    "log-normal": (Independent(LOGNORMAL, LOGNORMAL), (-1, 9, -1, 9)),
    "Student's t": (stats.multivariate_t([0, 0], df=3), (-9, 9, -9, 9)),
}


def ours(**options):
    def estimate(x, y, grid, box, centres):
        chosen = hs.bin_points(x, y, **options).attrs
        blur = {name: chosen[name] for name in ("sigma_x", "sigma_y", "rho", "method")}
        array = hs.bin_points(x, y, grid=grid, extent=box, density=True, **blur)
        return array.hex.at(*centres.T).values

    return estimate


def scipy_kde(x, y, grid, box, centres):
    return stats.gaussian_kde([x, y])(centres.T)


def getdist(x, y, grid, box, centres):
    from getdist import MCSamples, chains

    chains.print_load_details = False
    density = MCSamples(samples=[x, y], names=["x", "y"]).get2DDensity(
        "x", "y", normalized=True
    )
    inside = np.all(
        [
            (c >= a[0]) & (c <= a[-1])
            for c, a in zip(centres.T, (density.x, density.y), strict=True)
        ],
        axis=0,
    )
    return density.Prob(*centres.T).clip(0) * inside


ESTIMATES = {
    "`auto=True`": ours(auto=True),
    '`"cv"`': ours(sigma_x="cv", sigma_y="cv"),
    "`gaussian_kde`": scipy_kde,
    '`"scott"`': ours(sigma_x="scott", sigma_y="scott"),
    "GetDist": getdist,
}


def misplaced(name, seed, estimates, size=3000, gridsize=120):
    """Half the summed absolute error at the centres of one fine lattice, for each."""
    truth, box = DENSITIES[name]
    x, y = truth.rvs(size, np.random.default_rng(seed)).T
    cells = hs.bin_points(x, y, extent=box, gridsize=gridsize)
    centres, grid = cells.hex.to_dataframe()[["x", "y"]].values, cells.hex.grid
    wanted = truth.pdf(centres)
    gaps = (abs(f(x, y, grid, box, centres) - wanted) for f in estimates)
    return [gap.sum() * grid.cell_area / 2 for gap in gaps]


if __name__ == "__main__":
    print("| density |", " | ".join(ESTIMATES), "| worst ratio |")
    print("|---" * (len(ESTIMATES) + 2) + "|")
    for name in DENSITIES:
        table = np.array(
            [misplaced(name, seed, ESTIMATES.values()) for seed in range(10)]
        )
        worst = (table[:, 0] / table[:, 1:3].min(axis=1)).max()
        shares = " | ".join(f"{share:.1%}" for share in table.mean(axis=0))
        print(f"| {name} | {shares} | {worst:.2f} |", flush=True)
