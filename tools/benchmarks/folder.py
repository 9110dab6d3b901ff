"""Times `sagitta analyze` on folders of short COMTRADE files, with its report."""

import subprocess
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
RATE, ROWS = 4000, 4800


def samples() -> bytes:
    """Rows of binary COMTRADE: three voltages, one with five cycles at 60 %, and currents."""
    times = np.arange(ROWS) / RATE
    waves = np.sin(2 * np.pi * (50 * times[:, None] - np.arange(6) / 3))
    waves[(times >= 0.5) & (times < 0.6), 0] *= 0.6
    rows = np.zeros(ROWS, [("number", "<u4"), ("stamp", "<u4"), ("counts", "<i2", 6)])
    rows["number"], rows["stamp"], rows["counts"] = np.arange(ROWS) + 1, times * 1e6, waves * 32527
    return rows.tobytes()


def fill(folder: Path, count: int) -> None:
    names = ["Ua,,,V", "Ub,,,V", "Uc,,,V", "Ia,,,A", "Ib,,,A", "Ic,,,A"]
    channels = [f"{n},{name},0.01,0,0,-32767,32767,1,1,P" for n, name in enumerate(names, 1)]
    data = samples()
    for number in range(count):
        start = f"{datetime(2026, 1, 1) + timedelta(minutes=number):%d/%m/%Y,%H:%M:%S.%f}"
        lines = ["North,1,1999", "6,6A,0D", *channels, "50", "1", f"{RATE},{ROWS}", start, start]
        (folder / f"{number}.cfg").write_text("\n".join([*lines, "BINARY", "1", ""]))
        (folder / f"{number}.dat").write_bytes(data)


def main() -> None:
    for count in (100, 1000):
        with tempfile.TemporaryDirectory() as name:
            fill(Path(name), count)
            page, usage = Path(name, "answer/report.html"), Path(name, ".usage")
            command = [
                "/usr/bin/time",
                "-o",
                usage,
                "-f",
                "%M",
                ROOT / "build/sagitta",
                "analyze",
                name,
            ]
            began = time.monotonic()
            subprocess.run(
                [*map(str, command), "--out", page.parent],
                stdout=subprocess.DEVNULL,
                check=True,
            )
            print(
                f"{count} files: {time.monotonic() - began:.1f} s, "
                f"{int(usage.read_text()) / 1024:.0f} MiB resident, "
                f"a report of {page.stat().st_size / 1e6:.0f} MB"
            )


if __name__ == "__main__":
    main()
