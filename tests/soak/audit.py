"""Reads the store and its files while they grow, before the oldest days are deleted."""

from datetime import datetime, timedelta

from soak.plan import FIRST_TICK
from support.filed import events_in, trends_by_rest, trends_in

PERIODS = {"10min": timedelta(minutes=10), "2h": timedelta(hours=2)}


def between(start, end):
    return {"start": start.isoformat(), "end": end.isoformat()}


class Audit:
    def __init__(self, served, reader, ids):
        self.served, self.reader, self.ids = served, reader, ids
        self.intervals = []  # The start, voltage and flag of each 10 min interval in the store
        self.metered_s, self.plt = {}, {}  # By that start
        self.long_intervals = []  # The start of each 2 h interval
        self.events = {}
        self.filed_intervals, self.filed_events = [], []
        self.files, self.file_bytes, self.values = set(), 0, 0
        self.read_until = FIRST_TICK

    def read_store(self, until):
        times = between(self.read_until, until)
        codes = ["v_AN_avg", "flagged", "metered_s_sum", "v_AN_plt_avg"]
        table = self.served.post("/data/periodic", times | {"vars": codes})
        long = self.served.post("/data/periodic", times | {"vars": ["flagged"], "interval": "2h"})
        starts = list(map(datetime.fromisoformat, table["timestamps1"]))
        self.metered_s |= dict(zip(starts, table["metered_s_sum"], strict=True))
        self.plt |= dict(zip(starts, table["v_AN_plt_avg"], strict=True))
        self.long_intervals += map(datetime.fromisoformat, long["timestamps1"])
        self.intervals += zip(starts, table["v_AN_avg"], table["flagged"], strict=True)
        self.read_events(self.read_until, until)
        self.read_until = until

    def read_events(self, start, end):
        events = self.served.post("/data/events/list", between(start, end))
        self.events |= {event["event_id"]: event for event in events}

    def compare_next_file(self):
        """False if there is none."""
        fresh = set((self.served.data / "rec").glob("*.pqd")) - self.files
        if not fresh:
            return False
        path = min(fresh, key=lambda path: path.stem.split("_")[-1])
        file = self.reader.PqdifFile(path)
        filed, values = [], 0
        for period, length in PERIODS.items():
            trends = trends_in([file], self.ids, period)
            starts = sorted(datetime.fromisoformat(t) for code, t in trends if code == "flagged")
            if starts:
                times = between(starts[0], starts[-1] + length)
                is_equal = trends == trends_by_rest(self.served, period, times)
                assert is_equal, f"{path.name} differs from the store"
            filed += starts if period == "10min" else []
            values += len(trends)
        self.filed_intervals += [start for start in filed if start.year == FIRST_TICK.year]
        self.values += values
        self.filed_events += [id for id, _ in events_in([file], self.ids)]
        self.files.add(path)
        self.file_bytes += path.stat().st_size
        return True
