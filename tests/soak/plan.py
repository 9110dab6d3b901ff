"""What happens to the simulated device, and what must then be in its store."""

import contextlib
import json
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

from support.served import Served, free_port

INTERVAL = timedelta(minutes=10)
FIRST_TICK = datetime(2040, 3, 1, tzinfo=UTC)
TWENTY_YEARS = timedelta(days=7305)
TIME_TO_RESTART = timedelta(seconds=8)
DIP_SECONDS, DIP_LEVEL = 0.1, 0.6
GRID = json.loads((Path(__file__).parents[1] / "benchmarks/noisy-grid.json").read_text())


def tick_before(time):
    return time - (time - FIRST_TICK) % INTERVAL


def ticks(start, end):
    return [start + number * INTERVAL for number in range((end - start) // INTERVAL)]


@dataclass
class Plan:
    real_time: bool
    end: datetime = FIRST_TICK
    dips: list = field(default_factory=list)
    steps: dict = field(default_factory=dict)  # Seconds, by the time at which the clock takes them
    resets: list = field(default_factory=list)  # Of the fabric
    reboots: list = field(default_factory=list)  # Time runs at its real pace until a client asks
    ends: dict = field(default_factory=dict)  # "stop" or "kill" of the process, by its time
    wrong_dates: list = field(default_factory=list)  # For ten minutes from each, it is 2060
    dips_on_a_full_disk: list = field(default_factory=list)  # It is full from a minute before
    nuisances: list = field(default_factory=list)  # Clients that misbehave come a little later

    @staticmethod
    def for_days(days):
        """The same mishaps however short it is, each in an interval of its own."""
        count = round(days * timedelta(days=1) / INTERVAL)
        assert count >= 36, "the mishaps need a quarter of a day"

        def at(share, seconds):
            return FIRST_TICK + round(share * count) * INTERVAL + timedelta(seconds=seconds)

        ahead, landing = at(0.05, 300), at(0.05, 1500)
        wrong = at(0.9, 500)
        dips = {at(number / count, 450) for number in range(0, count, 36)}
        storm = [at(0.3, 10 + 2 * number) for number in range(min(count // 4, 600))]
        on_a_full_disk = at(0.65, 150)
        dips |= {*storm, on_a_full_disk}
        return Plan(
            real_time=False,
            end=at(1, 0),
            dips=sorted(
                dip
                for dip in dips
                if not ahead < dip < landing and not wrong < dip < wrong + INTERVAL
            ),
            steps={ahead: (landing - ahead).seconds, at(0.2, 600): -1, at(0.5, 300): -1200},
            resets=[at(0.4, 300), at(0.95, 300)],
            reboots=[at(0.6, 300), at(0.8, 300)],
            ends={storm[-1] + timedelta(seconds=20): "stop", at(0.72, 230): "kill"},
            wrong_dates=[wrong],
            dips_on_a_full_disk=[on_a_full_disk],
            nuisances=[at(0.1, 0), at(0.85, 0)],
        )

    def skipped_intervals(self):
        return {
            tick
            for time, seconds in self.steps.items()
            for tick in ticks(tick_before(time), time + timedelta(seconds=seconds))[1:]
        }

    def disturbed_intervals(self):
        """Those that must be flagged."""
        landings = [time + timedelta(seconds=by) for time, by in self.steps.items() if by > 0]
        landings += [time + INTERVAL for time in self.wrong_dates]
        restarts = [*self.resets, *self.reboots, *self.ends]
        causes = [*self.dips, *self.steps, *self.wrong_dates, *restarts, *landings]
        return {tick_before(time) for time in causes}

    def mishaps_after(self, start):
        by_time = {time: [{"kind": kind}] for time, kind in self.ends.items()}
        by_time |= {time: [{"kind": "reset"}] for time in self.resets}
        by_time |= {time: [{"kind": "reboot"}] for time in self.reboots}
        by_time |= {time: [{"kind": "step", "by_s": by}] for time, by in self.steps.items()}
        for dip in self.dips_on_a_full_disk:
            by_time[dip - timedelta(minutes=1)] = [{"kind": "full disk"}]
            by_time[dip + timedelta(minutes=1)] = [{"kind": "room"}]
        leap = TWENTY_YEARS.total_seconds()
        for time in self.wrong_dates:
            back = {"kind": "step", "by_s": -leap, "at": time + TWENTY_YEARS + INTERVAL}
            by_time[time] = [{"kind": "step", "by_s": leap}, back]
        later = sorted(time for time in by_time if time > start)
        return [{"at": time} | mishap for time in later for mishap in by_time[time]]

    def to_json(self, start=FIRST_TICK - timedelta(seconds=6)):
        plan = {
            "real_time": self.real_time,
            "start": start,
            "grid": GRID,
            "dip_s": DIP_SECONDS,
            "dip_level": DIP_LEVEL,
            "dips": self.dips,
            "mishaps": self.mishaps_after(start),
        }
        return json.dumps(plan, default=datetime.isoformat)


@contextlib.contextmanager
def serving_plan(build, folder, plan, config):
    (folder / "plan.json").write_text(plan.to_json())
    (folder / "config.json").write_text(json.dumps(config))
    options = ["--source", "/dev/sagitta0", "--config", folder / "config.json"]
    options += ["--modbus-port", free_port(), "--mms-port", free_port()]
    program = [build / "sagitta-soak", folder / "plan.json"]
    with Served(build, folder, *options, program=program) as served:
        yield served
