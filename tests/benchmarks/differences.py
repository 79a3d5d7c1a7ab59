"""How often log_ratio(confidence=0.95) raises a false alarm, and finds a real bump.

Usage: python tests/benchmarks/differences.py [TRIALS]
"""

import sys

import numpy as np

import hexsmooth as hs


def normal(rng, size):
    return rng.normal(size=(2, size))


def uniform(rng, size):
    return rng.uniform(0, 4, (2, size))


def banana(rng, size):
    x, noise = normal(rng, size)
    return np.array([x, 0.5 * x**2 + 0.4 * noise])


# Each with its share of the points in the first sample, and the place of the bump.
CASES = {
    "one Gaussian": (normal, 0.5, (1, 1)),
    "one Gaussian, sizes 1 to 19": (normal, 0.05, (1, 1)),
    "one Gaussian, sizes 1 to 100": (normal, 1 / 101, (1, 1)),
    "one Gaussian, sizes 1 to 1,000": (normal, 1 / 1001, (1, 1)),
    "uniform, sizes 1 to 100": (uniform, 1 / 101, (3, 3)),
    "uniform, sizes 1 to 1,000": (uniform, 1 / 1001, (3, 3)),
    "banana": (banana, 0.3, (1, 0.5)),
    "uniform, with edges": (uniform, 0.5, (3, 3)),
    "exponential, with edges": (
        lambda rng, n: rng.exponential(size=(2, n)),
        0.3,
        (2, 1),
    ),
    "rounded to half a deviation": (
        lambda *a: np.rint(2 * normal(*a)) / 2,
        0.3,
        (1, 1),
    ),
    "half of x is 0": (lambda *a: normal(*a).clip([[0], [-9]]), 0.3, (1, 1)),
}


def dealt(rng, size, share):
    """Say which points are in the first sample, which is never empty."""
    return (rng.random(size) < share) | (np.arange(size) == 0)


def tested_ratio(points, in_first, **options):
    both = hs.bin_points(*points, by=in_first, **{"auto": True} | options)
    return hs.log_ratio(both[1], both[0], confidence=0.95)


def false_alarms(name, size, trials, **options):
    """The share of maps with any difference, among samples of one population."""
    draw, share, _ = CASES[name]
    rngs = (np.random.default_rng([size, seed]) for seed in range(trials))
    maps = (tested_ratio(draw(r, size), dealt(r, size, share), **options) for r in rngs)
    return np.mean([abs(ratio).max() > 0 for ratio in maps])


def power(name, size, trials, times=1):
    """The share of maps that show a bump of √size points in the first sample."""
    (draw, share, place), extra, found = CASES[name], round(times * size**0.5), []
    for seed in range(trials):
        rng = np.random.default_rng([size, seed])
        bump = rng.normal(place, 0.2, (extra, 2)).T
        if "rounded" in name:
            bump = np.rint(2 * bump) / 2
        in_first = np.append(dealt(rng, size, share), np.ones(extra, bool))
        ratio = tested_ratio(np.hstack([draw(rng, size), bump]), in_first)
        found.append(ratio.hex.at(*place) > 0)
    return np.mean(found)


if __name__ == "__main__":
    trials, sizes = (
        int(sys.argv[1]) if sys.argv[1:] else 200,
        (300, 3000, 30_000, 300_000),
    )
    print("| density |", " | ".join(f"{size:,} points" for size in sizes), "|")
    print("|---" * (1 + len(sizes)) + "|")
    for name in CASES:
        rates = (
            f"{false_alarms(name, n, trials):.1%} / {power(name, n, trials // 5):.0%}"
            for n in sizes
        )
        print("|", name, "|", " | ".join(rates), "|", flush=True)
