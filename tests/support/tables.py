"""The columns of a text file with a dip on phase A, and what its analysis must then show."""

import numpy as np
from pytest import approx

from support.recorder import phase_wave, three_phases, voltage_events

RATE = 2000
TIMES = np.arange(2400) / RATE
VOLTS = three_phases(TIMES, dipped=0)
AMPERES = phase_wave(TIMES, 0, 10, 30)
BLANK = [""] * len(TIMES)
COUNT = [str(row) for row in range(len(TIMES))]


def assert_shows_the_dip(result, phases=1, amperes=None):
    assert voltage_events(result) == [("dip", ["AN"], approx(60, abs=0.2))]
    dip = next(event for event in result["events"] if event["type"] == "dip")
    assert (dip["offset_s"], dip["duration_s"]) == approx((0.51, 0.11), abs=1e-3)
    summary = result["summary"]
    assert summary["v_AN_max"] == approx(230, rel=5e-4)
    assert summary["freq_avg"] == approx(50, abs=0.005)
    assert summary["a_AN_avg"] == (approx(amperes, rel=1e-3) if amperes else None)
    assert len(result["source"]["voltages"]) == phases
