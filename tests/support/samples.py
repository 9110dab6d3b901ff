"""Samples as the routes and files give them."""

import datetime
import io
import json
import zipfile

import numpy as np

FRAME_NS = 16000
RATE = 62500
START = datetime.datetime(2026, 1, 1, tzinfo=datetime.UTC)
NOISY = {
    "voltage": {"percent": [100, 99, 101, 2], "noise_percent": 0.05},
    "current": {"percent": [50, 40, 30, 5], "noise_percent": 0.2},
}


def at(seconds):
    return (START + datetime.timedelta(seconds=seconds)).isoformat()


def seconds_of(text):
    return (datetime.datetime.fromisoformat(text) - START).total_seconds()


def counts_in(cfg, dat):
    """Of BINARY32: the first frame's number since START, the counts by frame, and the inputs."""
    lines = cfg.decode().splitlines()
    channels = int(lines[1].split(",")[1][:-1])
    row = [("number", "<u4"), ("time", "<u4"), ("counts", "<i4", channels), ("inputs", "<u2")]
    rows = np.frombuffer(dat, row)
    assert np.array_equal(rows["number"], np.arange(len(rows)) + 1)
    assert int(lines[channels + 16].split(",")[1]) == len(rows)
    start = datetime.datetime.strptime(lines[channels + 17] + "Z", "%d/%m/%Y,%H:%M:%S.%f%z")
    return round((start - START).total_seconds() * RATE), rows["counts"], rows["inputs"]


def fetch_counts(served, **query):
    query |= {"format": "zipcomtrade", "comtrade": "2013-binary32"}
    response = served.request("/data/waveform", query)
    assert response.status == 200, json.loads(response.content)
    archive = zipfile.ZipFile(io.BytesIO(response.content))
    return counts_in(*map(archive.read, sorted(archive.namelist())))
