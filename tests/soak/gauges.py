"""What the instrument takes of its computer, as the kernel tells it."""

import contextlib
import os
import threading
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Reading:
    own_mib: float  # Without the pages of files, whose reclaim could hide a leak
    descriptors: int
    threads: int
    folder_bytes: int
    peak_mib: float


def figure(served, file, name):
    text = Path(f"/proc/{served.process.pid}/{file}").read_text()
    return int(text.split(f"\n{name}:")[1].split()[0])


def peak_mib(served):
    return figure(served, "status", "VmHWM") / 1024


def cpu_seconds(served):
    fields = Path(f"/proc/{served.process.pid}/stat").read_text().rsplit(")", 1)[1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def written_bytes(served):
    """Those that went to the block layer, without the file system's own journal."""
    return figure(served, "io", "write_bytes")


def folder_bytes(served):
    total = 0
    for path in served.data.rglob("*"):
        with contextlib.suppress(FileNotFoundError):
            total += path.stat().st_size if path.is_file() else 0
    return total


def read_gauges(served):
    return Reading(
        figure(served, "status", "RssAnon") / 1024,
        len(list(Path(f"/proc/{served.process.pid}/fd").iterdir())),
        figure(served, "status", "Threads"),
        folder_bytes(served),
        peak_mib(served),
    )


@contextlib.contextmanager
def gauges_of(served):
    """A list that gets a reading every second."""
    readings, stop = [], threading.Event()

    def watch():
        while not stop.wait(1):
            with contextlib.suppress(OSError, IndexError):  # The process has ended
                readings.append(read_gauges(served))

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield readings
    finally:
        stop.set()
        watcher.join()
