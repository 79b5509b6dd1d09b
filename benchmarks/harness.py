"""Timing, memory, and the rows of the report."""

import gc
import multiprocessing
import statistics
import sys
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

_SEEDS = iter(range(1, 10**6))


class Row(NamedTuple):
    job: str
    detail: str
    figure: str
    target: str = ""
    met: bool | None = None


def at_least(job: str, detail: str, ratio: float, target: float) -> Row:
    return Row(job, detail, f"{ratio:,.1f}x as fast", f"at least {target:g}x", ratio >= target)


def at_most(job: str, detail: str, ratio: float, target: float) -> Row:
    return Row(job, detail, f"{ratio:,.1f}x as long", f"at most {target:g}x", ratio <= target)


def under(job: str, megabytes: float, target: float) -> Row:
    detail = "peak of a fresh process, inputs included"
    return Row(job, detail, f"{megabytes:,.0f} MB", f"under {target:g} MB", megabytes < target)


def report(rows: Iterable[Row]) -> int:
    """Print them as a Markdown table. 1 if a target is missed."""
    print("| Job | Result | Target | Met | Times |\n|---|---|---|---|---|")
    missed = False
    for row in rows:
        met = "" if row.met is None else "yes" if row.met else "NO"
        print(f"| {row.job} | {row.figure} | {row.target} | {met} | {row.detail} |", flush=True)
        missed |= met == "NO"
    return int(missed)


def fresh() -> np.random.Generator:
    """Other inputs for every run, and the same ones in every benchmark."""
    return np.random.default_rng(next(_SEEDS))


def cells(values: np.ndarray) -> tuple[tuple[Any, ...], ...]:
    """A range as xlwings passes it."""
    return tuple(map(tuple, values.reshape(len(values), -1).tolist()))


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    gc.collect()
    start = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - start, result


def medians(one_run: Callable[[], tuple[float, ...]], runs: int) -> list[float]:
    """Each run times all the contenders in turn, so that a busy moment hurts them alike."""
    return [
        statistics.median(times) for times in zip(*(one_run() for _ in range(runs)), strict=True)
    ]


def agree(ours: Any, theirs: Any, tolerance: float) -> None:
    gap = np.abs(np.ravel(ours) - np.ravel(theirs)).max()
    if not gap <= tolerance:
        sys.exit(f"the values disagree by {gap:g}, so there is no speed to compare")


def peak_megabytes(work: Callable[[], Any]) -> float:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_peak_after, work).result()


def _peak_after(work: Callable[[], Any]) -> float:
    """NaN off Linux. getrusage would count the parent's peak too."""
    work()
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return next((int(line.split()[1]) / 1024 for line in lines if line.startswith("VmHWM")), np.nan)
