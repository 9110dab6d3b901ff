"""Every variable code of Enel GSTQ002, annex D, asked of a running instrument."""

import math
import re

import numpy as np
import pytest
from pytest import approx

from support.served import ALWAYS, NO_RECORDING, serving_all_of

SCENARIO = {
    "duration_s": 600,
    "frequency_hz": 50.2,
    "current": {"angle_deg": -30},
    "events": [{"at_s": 5, "duration_s": 0.1, "voltage": {"percent": 60}}],
}
STATISTICS = ("_min", "_avg", "_max")
PHASES = ["AN", "BN", "CN"]
LINES = ["AB", "BC", "CA"]


def annex_codes():
    waves = [f"v_{name}" for name in PHASES + LINES] + [f"a_{name}" for name in PHASES]
    instantaneous = [
        *waves,
        *(f"{kind}_{name}" for kind in "pq" for name in [*PHASES, "TOTAL"]),
        "freq",
    ]
    quantities = [*instantaneous, "v_zero", "v_neg"]
    quantities += [f"{wave}_THD" for wave in waves]
    quantities += [f"{wave}_harm_{order}" for wave in waves for order in range(51)]
    quantities += [f"v_{name}_{kind}" for name in PHASES for kind in ("pst", "plt")]
    return [code + statistic for code in quantities for statistic in STATISTICS], instantaneous


@pytest.fixture(scope="module")
def served(build, tmp_path_factory):
    with serving_all_of(
        build, tmp_path_factory.mktemp("annex"), SCENARIO, config=NO_RECORDING
    ) as instrument:
        yield instrument


def test_our_list_is_that_of_the_annex(shared):
    text = (shared / "standards" / "enel-gstq002.txt").read_text()
    table = text[text.rindex("Table 18") :]
    listed = {
        code.replace(" ", "_")
        for code in re.findall(r"^((?:[vapq]_|freq)[\w ]*)\t", table, re.MULTILINE)
    }
    periodic, instantaneous = annex_codes()
    assert listed == {*periodic, *instantaneous}


def test_every_periodic_variable_has_a_value(served):
    codes = annex_codes()[0]
    codes += [code.replace("_harm_", "_iharm_") for code in codes if "_harm_" in code]
    table = served.post("/data/periodic", ALWAYS | {"vars": codes})
    assert list(table)[2:] == codes
    # Plt needs two hours, which the conformance suite spends.
    assert [code for code in codes if table[code] == [None]] == [
        code for code in codes if "_plt_" in code
    ]


def test_every_instantaneous_variable_follows_its_formula(served):
    codes = annex_codes()[1]
    query = {"waveform_id": served.post("/data/events/list")[0]["waveform_id"], "vars": codes}
    table = served.post("/data/waveform", query)
    assert list(table) == ["timestamps", *codes]
    after = {code: np.array(table[code][-5000:]) for code in codes}

    assert after["v_CA"] == approx(after["v_CN"] - after["v_AN"], abs=0.001)
    assert after["p_BN"] == approx(after["v_BN"] * after["a_BN"], abs=0.1)
    assert after["p_TOTAL"] == approx(69000 * math.cos(math.radians(30)), abs=7)
    # 313 samples of delay are a little more than a quarter of this cycle.
    delay = 360 * 50.2 * 313 / 62500
    assert after["q_TOTAL"] == approx(69000 * math.cos(math.radians(delay - 30)), abs=7)
    assert after["freq"] == approx(50.2, abs=0.001)
    assert table["freq"][0] is None
