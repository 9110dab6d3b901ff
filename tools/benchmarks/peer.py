"""Times `sagitta analyze` and pqopen-lib on the same samples, by turns and on all cores.

Sagitta's time has its start, reading and resampling the file in it. pqopen-lib gets its samples
from memory.
"""

import json
import logging
import resource
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import numpy as np
from daqopen.channelbuffer import AcqBuffer
from numpy.typing import NDArray
from pqopen.eventdetector import EventController, EventDetectorLevelHigh, EventDetectorLevelLow
from pqopen.powersystem import PowerSystem

PROGRAM = Path(__file__).resolve().parents[2] / "build" / "sagitta"
SECONDS = 60
DIPS = 6
RATES = (6400, 12800, 62500)
TURNS = 5
STEP = 0.02  # Volts or amperes in a count


class Cost(NamedTuple):
    """In seconds."""

    cpu: float
    clock: float


def start_stopwatch() -> Callable[[], Cost]:
    def now() -> Cost:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        cpu = time.process_time() + children.ru_utime + children.ru_stime
        return Cost(cpu, time.perf_counter())

    began = now()
    return lambda: Cost(*(end - start for start, end in zip(began, now(), strict=True)))


def signal(rate: int) -> NDArray[np.int16]:
    """Three voltages and three currents with harmonics and noise, and a dip every 10 s."""
    times = np.arange(SECONDS * rate) / rate
    angles = 2 * np.pi * (50.02 * times - np.arange(3)[:, None] / 3)
    level = np.where((times % 10 > 1) & (times % 10 < 1.1), 0.6, 1)
    voltages = 230 * level * (np.sin(angles) + 0.04 * np.sin(5 * angles))
    currents = 60 * (np.sin(angles - 0.4) + 0.09 * np.sin(7 * angles))
    noise = np.random.default_rng(1).normal(0, 0.03, (6, len(times)))
    counts = (np.sqrt(2) * np.vstack([voltages, currents]) + noise) / STEP
    return np.asarray(np.rint(counts), dtype=np.int16)


def write_comtrade(path: Path, counts: NDArray[np.int16], rate: int) -> None:
    rows = np.zeros(counts.shape[1], [("number", "<u4"), ("time", "<u4"), ("counts", "<i2", 6)])
    rows["number"] = np.arange(len(rows)) + 1
    rows["time"] = np.arange(len(rows)) * 1e6 / rate
    rows["counts"] = counts.T
    rows.tofile(path.with_suffix(".dat"))
    units = {"U": "V", "I": "A"}
    channels = [
        f"{index + 1},{name},{name[1]},,{units[name[0]]},{STEP},0,0,-32767,32767,1,1,P"
        for index, name in enumerate(["UA", "UB", "UC", "IA", "IB", "IC"])
    ]
    start = "01/01/2026,00:00:00.000000"
    rest = ["50", "1", f"{rate},{len(rows)}", start, start, "BINARY", "1"]
    path.write_text("\n".join(["bench,bench,1999", "6,6A,0D", *channels, *rest, ""]))


def write_csv(path: Path, counts: NDArray[np.int16], rate: int) -> None:
    table = np.vstack([np.arange(counts.shape[1]) / rate, counts * STEP]).T
    formats = ["%.8f"] + ["%.2f"] * len(counts)
    np.savetxt(path, table, formats, ",", header="time,UA,UB,UC,IA,IB,IC", comments="")


def time_sagitta(path: Path) -> Cost:
    stopwatch = start_stopwatch()
    result = subprocess.run([PROGRAM, "analyze", "--json", path], capture_output=True, check=True)
    taken = stopwatch()
    assert [event["type"] for event in json.loads(result.stdout)["events"]].count("dip") == DIPS
    return taken


def time_pqopen(counts: NDArray[np.int16], rate: int) -> Cost:
    samples = (counts * STEP).astype(np.float32)
    buffers = [AcqBuffer() for _ in samples]
    clock = AcqBuffer(dtype=np.int64)
    system = PowerSystem(buffers[0], rate)
    for phase in range(3):
        system.add_phase(buffers[phase], buffers[3 + phase])
    system.enable_harmonic_calculation(50)
    system.enable_nper_abs_time_sync(clock)
    system.enable_fluctuation_calculation()
    system.process()
    events = EventController(clock, rate)
    for phase in (1, 2, 3):
        channel = system.output_channels[f"U{phase}_1p_hp_rms"]
        events.add_event_detector(EventDetectorLevelLow(207, 4.6, channel))
        events.add_event_detector(EventDetectorLevelHigh(253, 4.6, channel))
    microseconds = 1767225600 * 10**6 + np.arange(samples.shape[1]) * 10**6 // rate

    found = 0
    stopwatch = start_stopwatch()
    for first in range(0, samples.shape[1], rate // 2):
        piece = slice(first, first + rate // 2)
        for buffer, channel_samples in zip(buffers, samples, strict=True):
            buffer.put_data(channel_samples[piece])
        clock.put_data(microseconds[piece])
        system.process()
        found += len(events.process())
    taken = stopwatch()
    assert found >= DIPS
    harmonics = system.output_channels["U3_H_rms"].read_data_by_acq_sidx(0, samples.shape[1])[0]
    assert abs(harmonics[-1][5] - 0.04 * 230) < 0.2
    return taken


def compare(rate: int) -> list[str]:
    counts = signal(rate)
    with tempfile.TemporaryDirectory() as folder:
        write_comtrade(comtrade := Path(folder) / "bench.cfg", counts, rate)
        write_csv(table := Path(folder) / "table.csv", counts, rate)
        turns = [
            (time_sagitta(comtrade), time_sagitta(table), time_pqopen(counts, rate))
            for _ in range(TURNS)
        ]
    ours, from_csv, theirs = (
        Cost(*map(statistics.median, zip(*costs, strict=True)))
        for costs in zip(*turns, strict=True)
    )
    return [
        f"{rate}",
        f"{ours.cpu:.3f} s, {ours.clock:.3f} s",
        f"{theirs.cpu:.2f} s, {theirs.clock:.2f} s",
        f"{theirs.cpu / ours.cpu:.1f}, {theirs.clock / ours.clock:.1f}",
        f"{from_csv.cpu / ours.cpu:.1f}, {from_csv.clock / ours.clock:.1f}",
    ]


def main() -> None:
    logging.disable(logging.WARNING)
    print("Each cell is by CPU time, and by the clock.")
    peer = f"pqopen-lib {version('pqopen-lib')}"
    print(f"| Samples a second | `analyze` | {peer} | Times as fast | CSV, times as long |")
    print("|---" * 5 + "|")
    for rate in RATES:
        print(f"| {' | '.join(compare(rate))} |", flush=True)


if __name__ == "__main__":
    main()
