"""Times `sagitta analyze` and pqopen-lib on the same samples, by turns and on one core.

Sagitta's time has its start, reading and resampling the file in it. pqopen-lib gets its samples
from memory.
"""

import json
import logging
import os
import statistics
import subprocess
import tempfile
import time
from importlib.metadata import version
from pathlib import Path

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


def time_sagitta(path: Path) -> float:
    began = time.perf_counter()
    result = subprocess.run([PROGRAM, "analyze", "--json", path], capture_output=True, check=True)
    taken = time.perf_counter() - began
    assert [event["type"] for event in json.loads(result.stdout)["events"]].count("dip") == DIPS
    return taken


def time_pqopen(counts: NDArray[np.int16], rate: int) -> float:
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
    began = time.perf_counter()
    for first in range(0, samples.shape[1], rate // 2):
        piece = slice(first, first + rate // 2)
        for buffer, channel_samples in zip(buffers, samples, strict=True):
            buffer.put_data(channel_samples[piece])
        clock.put_data(microseconds[piece])
        system.process()
        found += len(events.process())
    taken = time.perf_counter() - began
    assert found >= DIPS
    harmonics = system.output_channels["U3_H_rms"].read_data_by_acq_sidx(0, samples.shape[1])[0]
    assert abs(harmonics[-1][5] - 0.04 * 230) < 0.2
    return taken


def main() -> None:
    logging.disable(logging.WARNING)
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print(
        f"| Samples a second | Sagitta | pqopen-lib {version('pqopen-lib')} | Ratio | Its range |"
    )
    print("|---" * 5 + "|")
    for rate in RATES:
        counts = signal(rate)
        with tempfile.TemporaryDirectory() as folder:
            write_comtrade(path := Path(folder) / "bench.cfg", counts, rate)
            turns = [(time_sagitta(path), time_pqopen(counts, rate)) for _ in range(TURNS)]
        ours, theirs = (SECONDS / statistics.median(each) for each in zip(*turns, strict=True))
        ratios = sorted(peer / own for own, peer in turns)
        spread = f"{statistics.median(ratios):.1f} | {ratios[0]:.1f} to {ratios[-1]:.1f}"
        print(f"| {rate} | {ours:.0f} | {theirs:.1f} | {spread} |", flush=True)


if __name__ == "__main__":
    main()
