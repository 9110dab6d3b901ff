"""Judges pqopen-lib by the checks of a conformance report, on the very same 18-bit samples.

Only what both programs measure is compared. Its flickermeter has the 230 V lamp at 50 Hz alone.
"""

import json
import logging
import math
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from daqopen.channelbuffer import AcqBuffer
from numpy.typing import NDArray
from pqopen.powersystem import PowerSystem

Json = dict[str, Any]
Values = NDArray[np.float64]

PROGRAM = Path(__file__).resolve().parent.parent / "build" / "sagitta"
RATE = 62500
CHUNK = RATE // 10
NOMINAL_COUNTS = 32000
COMPARED = re.compile(
    r"(frequency/P|magnitude|(inter)?harmonics|unbalance|signalling|current|(dip|swell)/P)"
    r"|flicker/table-.*/230V/50Hz"
)


def chunks(test: Json) -> Iterator[Values]:
    """A tenth of a second at a time, as eight rows in per unit of nominal."""
    command = [str(PROGRAM), "conformance", "--samples", test["id"]]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        while data := process.stdout.read(CHUNK * 8 * 4):
            yield np.frombuffer(data, "<i4").reshape(-1, 8).T / NOMINAL_COUNTS


class Peer:
    """pqopen-lib with its defaults, and its more exact rule for one-cycle RMS."""

    def __init__(self, test: Json) -> None:
        scenario = test["scenario"]
        self.end = round(scenario["duration_s"] * RATE)
        is_flicker = test["id"].startswith("flicker")
        phases = 1 if is_flicker else 3
        voltages = [AcqBuffer() for _ in range(phases)]
        currents = [AcqBuffer() for _ in range(phases)]
        clock = AcqBuffer(dtype=np.int64)

        hertz = scenario["nominal_frequency"]
        self.system = PowerSystem(voltages[0], RATE, nominal_frequency=hertz, nper=hertz // 5)
        for voltage, current in zip(voltages, currents, strict=True):
            self.system.add_phase(voltage, None if is_flicker else current)
        if is_flicker:
            self.system.enable_nper_abs_time_sync(clock)
            self.system.enable_fluctuation_calculation()
        else:
            self.system.enable_harmonic_calculation(51)
            self.system.enable_rms_trapz_rule()
        if "signalling hz" in test["config"]:
            self.system.enable_mains_signaling_calculation(test["config"]["signalling hz"])

        start = np.datetime64(scenario.get("start", "2026-01-01T00:00:00Z")[:-1], "us")
        microseconds = int(start.astype(np.int64))
        for chunk in chunks(test):
            for phase in range(phases):
                voltages[phase].put_data(230 * chunk[phase])
                currents[phase].put_data(100 * chunk[4 + phase])
            clock.put_data(microseconds + 16 * np.arange(chunk.shape[1]))
            microseconds += 16 * chunk.shape[1]
            self.system.process()

    def values(self, channel: str, start_s: float = 0.7, end_s: float | None = None) -> Values:
        """By the times at which they end; the default leaves out what the suite does."""
        end = round(end_s * RATE) if end_s else self.end - CHUNK
        found = self.system.output_channels[channel].read_data_by_acq_sidx(
            round(start_s * RATE), end
        )
        return np.asarray(found[0], dtype=np.float64)

    def ten_second_frequencies(self) -> Values:
        cycles = [self.values("Freq", start + 0.2, start + 10) for start in (0, 10)]
        return np.array([len(each) / np.sum(1 / each) for each in cycles])

    def highest_pinst(self) -> Values:
        # It has no public channel for Pinst.
        meter = self.system._phases[0]._voltage_fluctuation_processor
        return np.array([meter._pinst_channel.read_data_by_acq_sidx(24 * RATE, self.end)[0].max()])

    def read(self, name: str) -> Values | None:
        """The readings for the check of this name, or None if it has no such quantity."""
        if match := re.fullmatch(r"([va])_([ABC])N(?:_(i?)harm_(\d+)|_(signalling))?", name):
            kind, phase, between, order, signalling = match.groups()
            channel = f"{'U' if kind == 'v' else 'I'}{'ABC'.index(phase) + 1}"
            if order is not None:
                return self.values(f"{channel}_{between.upper()}H_rms")[:, int(order)]
            return self.values(channel + ("_msv_rms" if signalling else "_rms"))
        readers: dict[str, Callable[[], Values]] = {
            "freq_10s": self.ten_second_frequencies,
            "v_unbalance": lambda: self.values("U_unbal_2"),
            "v_zero_unbalance": lambda: self.values("U_unbal_0"),
            "dip magnitude": lambda: self.values("U1_1p_hp_rms").min(keepdims=True) / 2.3,
            "swell magnitude": lambda: self.values("U1_1p_hp_rms").max(keepdims=True) / 2.3,
            "highest Pinst": self.highest_pinst,
            "Pst": lambda: self.values("U1_pst", end_s=self.end / RATE),
        }
        return readers[name]() if name in readers else None


def shares(test: Json) -> dict[str, tuple[float, float]]:
    """For each quantity, our worst share of the limit and pqopen-lib's."""
    logging.disable(logging.WARNING)
    peer = Peer(test)
    worst: dict[str, tuple[float, float]] = {}
    for check in test["checks"]:
        readings = peer.read(check["name"])
        if readings is not None:
            errors = np.nan_to_num(np.abs(readings - check["expected"]), nan=math.inf)
            share = float(errors.max()) / check["limit"] if errors.size else math.inf
            ours, theirs = worst.get(check["quantity"], (0.0, 0.0))
            own = math.inf if check["share"] is None else check["share"]
            worst[check["quantity"]] = max(ours, own), max(theirs, share)
    return worst


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def main() -> None:
    path = Path(sys.argv[1])
    if not path.is_file():
        sys.exit(f"{path}: no such report; `tools/run conformance` writes it")
    tests = [test for test in json.loads(path.read_text())["tests"] if COMPARED.match(test["id"])]
    rows: dict[str, list[tuple[float, float, str]]] = defaultdict(list)
    with ProcessPoolExecutor() as pool:
        for test, result in zip(tests, pool.map(shares, tests), strict=True):
            for quantity, (ours, theirs) in result.items():
                rows[quantity].append((theirs, ours, test["id"]))

    peer = f"pqopen-lib {version('pqopen-lib')}"
    print_row("Quantity", "Tests", "Sagitta", peer, "Its median", "Its failures", "Its worst test")
    print_row(*["---"] * 7)
    for quantity, results in rows.items():
        theirs, _, name = max(results)
        ours = max(result[1] for result in results)
        median = np.median([result[0] for result in results])
        failures = sum(result[0] > 1 for result in results)
        print_row(
            quantity, len(results), f"{ours:.1%}", f"{theirs:.1%}", f"{median:.1%}", failures, name
        )


if __name__ == "__main__":
    main()
