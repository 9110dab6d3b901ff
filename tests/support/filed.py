"""What the instrument's PQDIF files hold, in the terms of REST."""

import functools
import math
import re
from datetime import timedelta

import numpy as np

from support.second_reader import events_of
from support.served import ALWAYS

SUFFIXES = {"MIN": "_min", "AVG": "_avg", "MAX": "_max", "PHASEANGLE_AVG": "_avg", "VAL": "_sum"}


@functools.lru_cache(maxsize=1024)
def time_text(start, seconds):
    return f"{start.utc() + timedelta(seconds=seconds):%FT%TZ}"


def trends_in(files, ids, period):
    """By variable and start."""
    suffixes = {ids[f"ID_SERIES_VALUE_TYPE_{name}"]: text for name, text in SUFFIXES.items()}
    found = {}
    for observation in (o for file in files for o in file.observations):
        for channel in observation.channels if observation.name.startswith(period) else []:
            order = "" if channel.group is None else f"_{channel.group}"
            starts = [time_text(observation.start, seconds) for seconds in channel.series[0].values]
            for series in channel.series[1:]:
                code = channel.name.split()[0] + order + suffixes[series.value_type]
                code = code.replace("flagged_sum", "flagged")
                for start, value in zip(starts, series.values, strict=True):
                    assert (code, start) not in found
                    found[code, start] = value
    return {key: value for key, value in found.items() if not math.isnan(value)}


def trends_by_rest(instrument, period, times=ALWAYS):
    table = instrument.post("/data/periodic", times | {"vars": ["*"], "interval": period})
    starts, _ = table.pop("timestamps1"), table.pop("timestamps2")
    return {
        (code, start): value
        for code, values in table.items()
        for start, value in zip(starts, np.array(values, np.float32).tolist(), strict=True)
        if not math.isnan(value)
    }


def events_in(files, ids):
    """With their ids."""
    return [
        (re.match(r"event_id=(\w+)", event.record.root.get(ids["tagComments"]))[1], event)
        for file in files
        for event in events_of(file)
    ]
