"""A progress bar for work that turns out to be slow."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

DELAY = 2.0  # seconds


@contextlib.contextmanager
def progress(total: float, unit: str = "points") -> Iterator[Callable[[int], None]]:
    """Give a function to call with each amount done; a total of 0 shows nothing."""
    start, done, bar = time.monotonic(), 0, None

    def advance(amount: int) -> None:
        nonlocal done, bar, total
        done += amount
        if bar is not None:
            bar.update(amount)
        elif done < total and time.monotonic() - start >= DELAY:
            total, wanted = 0, total  # decided once
            if "ipykernel" in sys.modules or (sys.stderr and sys.stderr.isatty()):
                with contextlib.suppress(ImportError):
                    from tqdm.auto import tqdm  # optional

                    style = {"unit": f" {unit}", "unit_scale": True, "leave": False}
                    bar = tqdm(desc="hexsmooth", total=wanted, initial=done, **style)

    try:
        yield advance
    finally:
        if bar is not None:
            bar.close()
