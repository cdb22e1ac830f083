"""What a sweep costs besides its runs: memory as it grows, and time for the store."""

import math
import multiprocessing
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import psutil

import econokin as ek
from benchmarks.timing import Figure, best_time

AGENTS = 1000


def run(quick: bool) -> list[Figure]:
    return [*_memory(4_000 if quick else 100_000), *_store(50 if quick else 500)]


def _memory(runs: int) -> list[Figure]:
    measured = []
    for size in (runs // 10, runs):
        # A new process each time, as one that has held more memory would hide the growth.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            measured.append(pool.submit(_small_runs, size).result())
    (small, _, _), (large, result, seconds) = measured
    return [
        Figure(f"Peak memory of {runs:,} small stored runs, less the table", large / 1e6, "MB"),
        Figure("Their table", result / 1e6, "MB"),
        Figure(
            f"That peak over the one of {runs // 10:,} runs", large / small, "times", at_most=1.1
        ),
        Figure("Time for each, store included", 1e3 * seconds / runs, "ms"),
    ]


def _small_runs(runs: int) -> tuple[int, int, float]:
    """Peak resident memory less the table, the table, and the time. Each run has its own point."""
    process, peak, finished = psutil.Process(), 0, threading.Event()

    def watch() -> None:
        nonlocal peak
        while not finished.wait(0.005):
            peak = max(peak, process.memory_info().rss)

    size = {"agents": 10, "steps": 10, "threads": 1, "progress": False}
    grid = {"stake": np.linspace(0, 1, 100), "tax": np.linspace(0, 1, runs // 100)}
    with tempfile.TemporaryDirectory() as folder:
        ek.sweep(ek.YardSale, store=Path(folder, "warm.sqlite"), **size)
        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        start = time.perf_counter()
        table = ek.sweep(ek.YardSale, grid, store=Path(folder, "runs.sqlite"), **size)
        seconds = time.perf_counter() - start
        finished.set()
        watcher.join()
    result = int(table.memory_usage(deep=True).sum())
    return max(peak, process.memory_info().rss) - result, result, seconds


def _store(runs: int) -> list[Figure]:
    model = ek.YardSale(tax=0.01)
    trial = best_time(lambda: ek.simulate(model, agents=AGENTS, steps=20_000, record="final"))
    size = {"agents": AGENTS, "steps": round(20_000 * 0.01 / trial), "progress": False}
    grid = {"stake": np.linspace(0.1, 0.5, runs)}
    figures = []
    with tempfile.TemporaryDirectory() as folder:
        for threads in (1, 2):
            plain = stored = math.inf
            for attempt in range(4):  # In turns, so that both meet the same load.
                start = time.perf_counter()
                ek.sweep(model, grid, threads=threads, **size)
                middle = time.perf_counter()
                store = Path(folder, f"{threads}-{attempt}.sqlite")
                ek.sweep(model, grid, threads=threads, store=store, **size)
                plain, stored = (
                    min(plain, middle - start),
                    min(stored, time.perf_counter() - middle),
                )
            name = f"{runs} runs of 10 ms on {threads} thread(s), with a SQLite store over without"
            figures.append(Figure(name, stored / plain, "times", at_most=1.1))
    return figures
