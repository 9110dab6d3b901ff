"""What the headings of a text file say of its columns: names, units and levels."""

import numpy as np
import pytest
from pytest import approx

from support.recorder import phase_wave, table_text
from support.tables import AMPERES, BLANK, COUNT, RATE, TIMES, VOLTS, assert_shows_the_dip

NAMES = "time,I1,U1,Temp,f,RH,PF"
NAMES_WITH_UNIT = NAMES.replace("U1", "U1 [kV]")
RULE = ",".join(["-----"] * 7)


@pytest.mark.parametrize("separator", [",", "\t"])
@pytest.mark.parametrize(
    "heading",
    [
        f"{NAMES_WITH_UNIT}\n-,-,-,-,-,-,-",
        f"{NAMES_WITH_UNIT}\n{RULE}",
        f"{NAMES_WITH_UNIT}\n{RULE.replace('-', '=')}",
        f"{NAMES_WITH_UNIT}\ns,A,-,-,Hz,%,-",
        f"{NAMES}\ns,A,kV,-,-,-,-",
        f"{NAMES}\ns,A,kV,,,,",
        f"{NAMES}\n[s],[A],[kV],[-],[-],[-],[-]",
        f"{NAMES}\ns,A,kV,n/a,n/a,n/a,n/a",
        f"{NAMES}\ns,A,kV,°C,Hz,%,-",
        f"{NAMES}\ns,A,kV,C,bar,Nm,mm",
        f"{NAMES}\ns,A,kV,,,,\n{RULE}",
        f"{RULE}\n{NAMES}\n{RULE}\ns,A,kV,kW,kvar,kVA,deg",
    ],
)
def test_neither_rules_nor_other_units_hide_names_and_units(analyze, saved, heading, separator):
    others = [np.full(len(TIMES), level) for level in (20.0, 50.0, 40.0, 1.0)]
    text = table_text([TIMES, AMPERES, VOLTS[0] / 1e3, *others], heading)
    result = analyze(saved(text.replace(",", separator)))
    assert_shows_the_dip(result, amperes=10)
    assert result["warnings"] == []


@pytest.mark.parametrize("phases", ["U,V,W", "A,B,C", "Ua,Ub,Uc"])
@pytest.mark.parametrize("above", ["Voltage", "Meter"])
def test_phases_under_another_heading_are_no_units(analyze, saved, above, phases):
    heading = f"Time,{above},{above},{above}\ns,{phases}"
    assert_shows_the_dip(analyze(saved(table_text([TIMES, *VOLTS], heading))), 3)


@pytest.mark.parametrize(
    "heading",
    [
        ",Current [A],,,Voltage [kV],,\nTime,L1,L2,L3,L1,L2,L3",
        ",Current,,,Voltage (kV),,\nTime,Ia,Ib,Ic,Ua,Ub,Uc",
        "Time,Current,Current,Current,Voltage/kV,Voltage/kV,Voltage/kV\n,A,B,C,A,B,C",
        ",Current,,,Voltage,,\nTime,L1,L2,L3,L1 [kV],L2 [kV],L3 [kV]",
        "s,A,A,A,kV,kV,kV\ntime,I1,I2,I3,U1,U2,U3",
        "s,A,A,A,kV,kV,kV\ntime,CH1,CH2,CH3,CH4,CH5,CH6",
        "time,I1,I2,I3,U1,U2,U3\ns,A,A,A,kV,kV,kV\n,Smp,Smp,Smp,Smp,Smp,Smp",
        "time,I1,I2,I3,U1 [kV],U2 [kV],U3 [kV]\n" + ",".join(["float"] * 7),
        "Site,Voltage 20kV,Current 400A\ntime,I1,I2,I3,U1 [kV],U2 [kV],U3 [kV]",
        "Phase,A,A,A,A,A,A\ntime,I1,I2,I3,U1 [kV],U2 [kV],U3 [kV]",
    ],
)
def test_a_heading_of_several_rows_is_read_whole(analyze, saved, heading):
    currents = [phase_wave(TIMES, phase, 10, 30) for phase in range(3)]
    result = analyze(saved(table_text([TIMES, *currents, *(v / 1e3 for v in VOLTS)], heading)))
    assert_shows_the_dip(result, 3, 10)
    assert result["warnings"] == []


@pytest.mark.parametrize(
    "title",
    [
        "Voltage and current",
        "Site,Current test",
        "Signals,Voltage,Current",
        "Site,Voltage 20kV,Current 400A",
    ],
)
def test_a_title_gives_no_column_its_kind(analyze, saved, title):
    assert_shows_the_dip(analyze(saved(table_text([TIMES, *VOLTS], f"{title}\ntime,L1,L2,L3"))), 3)


IN_KILOVOLTS = [
    "Ua{kV}",
    "Ua<kV>",
    "Ua:kV",
    "Ua-kV",
    "UaKV",
    "U1kV",
    "CH12_kV_inst",
    "kV_A",
    "[kV] Ua",
    "Ua [kV] inst",
    "Ua (kV) (Bus 12)",
    "Ua (in kV)",
    "Va_kV_inst",
    "Ua..kV.",
    "Ua_kV_",
    "UaKv",
    "kVpk_A",
    "Kilovolts A",
    "Ua кВ шина",
    "Ua k\u0412",
    "Ua_\u043aV",
    "Ua（kV）",
    "Ua_bay1_kV",
    "Ua 110 kV kV",
    "Ua 110 kV [kV]",
    '"Ua\n[kV]"',
    '"Bus 1\r\nUa\r\n(kV)"',
]
IN_VOLTS = [
    "Va_MV",
    "Ua SystemV",
    "Ua KV1",
    "MVAC Ua",
    "Ua MVAC",
    "Voltage (phase A)",
    "uV raw",
    "MV Ua",
    "110 kV Ua",
    "Ua 0.4kV",
    "Bus_20kV_Ua",
    "4kV Bus Va",
    "Bus20kV Ua",
    "110-kV Ua",
    "Ua_0p4kV",
    "Ua (20 kV)",
    "Ua 0.4 kV",
    '"Ua_0,4_kV"',
    "Ua.0.4.kV",
    "Ua 110 kV (V)",
]


@pytest.mark.parametrize("name", IN_KILOVOLTS + IN_VOLTS)
def test_a_unit_is_found_anywhere_in_a_name_and_told_from_a_level(analyze, saved, name):
    volts = VOLTS[0] / (1e3 if name in IN_KILOVOLTS else 1)
    heading = f'time,"Ia\n[mA] clamp",{name}'
    result = analyze(saved(table_text([TIMES, 1e3 * AMPERES, volts], heading)))
    assert_shows_the_dip(result, amperes=10)
    assert result["warnings"] == []


def test_units_in_the_words_of_a_title_are_warned_of(analyze, saved):
    def warnings(name):
        text = table_text([TIMES, VOLTS[0] / 1e3], f'All voltages in kV,"5 probes\ntime,{name}')
        return " ".join(analyze(saved(text))["warnings"])

    assert "All voltages in kV" in warnings("Ua")
    assert warnings("Ua [kV]") == ""


@pytest.mark.parametrize("name", ["Ua_millivolts", "UamV", "U1mV", "ua_mv_raw", "Ua 400 mV mV"])
@pytest.mark.parametrize("current", ["Ia SystemA", "Ia MA feeder", "Ia IkA", "Ia 110 kV"])
def test_millivolts_are_read_and_their_look_alikes_are_not(analyze, saved, name, current):
    text = table_text([TIMES, AMPERES, 1e3 * VOLTS[0]], f"time,{current},{name}")
    assert_shows_the_dip(analyze(saved(text)), amperes=10)


@pytest.mark.parametrize("name", ["Ua (x1000 V)", "Ua/10^3 V", "Ua*1E-3"])
def test_a_factor_in_a_name_is_warned_of(analyze, saved, name):
    result = analyze(saved(table_text([TIMES, VOLTS[0] / 1e3], f"time,{name}")))
    assert ["is not applied" in warning for warning in result["warnings"]] == [True]


def at_level(name, volts):
    """Three phases of so many volts, and a current, all named with a level."""
    heading = ",".join(["time", *(name.format(signal) for signal in ("Ia", "Ua", "Ub", "Uc"))])
    return table_text([TIMES, AMPERES, *(wave * volts / 230 for wave in VOLTS)], heading)


LEVEL_AT_THE_END = ["{} 110 kV", "{}_110_kV", "{} 220/110 KV", "{}.110.kV"]
LEVEL_ELSEWHERE = ["{} 110kV", "110 kV {}", "Bus 110kV {}", "{} (110 kV)"]


@pytest.mark.parametrize("name", LEVEL_AT_THE_END + LEVEL_ELSEWHERE)
def test_numbers_that_fit_the_named_level_are_volts(analyze, saved, name):
    result = analyze(saved(at_level(name, 63_500)))
    assert result["summary"]["v_CN_avg"] == approx(63_500, rel=5e-4)
    assert result["summary"]["a_AN_avg"] == approx(10, rel=1e-3)
    assert result["warnings"] == []


@pytest.mark.parametrize("name", LEVEL_AT_THE_END + LEVEL_ELSEWHERE)
def test_kilovolts_or_secondary_volts_under_a_level_are_warned_of(analyze, saved, name):
    unit, volts = ("KV", 63_500) if name in LEVEL_AT_THE_END else ("V", 63.5)
    result = analyze(saved(at_level(name, 63.5)))
    assert result["summary"]["v_CN_avg"] == approx(volts, rel=5e-4)
    [warning] = result["warnings"]
    assert f"READ AS {unit};" in warning.upper()


def test_a_stated_unit_settles_a_level(analyze, saved):
    result = analyze(saved("Units,A,V,V,V\n" + at_level("{} 110 kV", 63.5)))
    assert result["summary"]["v_CN_avg"] == approx(63.5, rel=5e-4)
    assert result["warnings"] == []


@pytest.mark.parametrize("name", ["Time..ms.", "Time_ms_", "t.ms"])
def test_the_unit_of_time_outlasts_r_and_matlab(analyze, saved, name):
    assert_shows_the_dip(analyze(saved(table_text([1e3 * TIMES, *VOLTS], f"{name},Ua,Ub,Uc"))), 3)


CLOCK = [f"10:00:{time:07.4f}" for time in TIMES]
LEFT_OF_THE_SAMPLES = {
    "row names of R": ([[f'"{row + 1}"' for row in range(len(TIMES))], TIMES], ['"time"']),
    "an index": ([COUNT, TIMES], ["t"]),
    "a thinned index": ([[str(3 * row) for row in range(len(TIMES))], TIMES], ["t"]),
    "labels": ([[f"row{row}" for row in COUNT], TIMES], ["t"]),
    "a date and a clock under one name": ([["2026-03-14"] * len(TIMES), CLOCK], ["Time"]),
    "times without a name": ([TIMES], []),
    "an index and no times": ([COUNT], []),
}


@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize("options", [[], ["--sample-rate", RATE]])
@pytest.mark.parametrize("layout", LEFT_OF_THE_SAMPLES)
def test_a_heading_that_lacks_its_first_cell_names_the_right_columns(
    run, analyze, saved, layout, options, separator
):
    left, names = LEFT_OF_THE_SAMPLES[layout]
    heading = separator.join([*names, "Ia", "Uc[kV]", "Ub[kV]", "Ua[kV]"])
    samples = [AMPERES, *(wave / 1e3 for wave in reversed(VOLTS))]
    path = saved(table_text([*left, *samples], heading, separator))
    if layout == "an index and no times" and not options:
        assert "no column tells the time" in run("analyze", path).stderr
        return
    result = analyze(path, *options)
    assert_shows_the_dip(result, 3, 10)
    assert result["warnings"] == []


@pytest.mark.parametrize(
    ("left", "heading"),
    [
        ([COUNT, TIMES], "t,CH1,CH2,CH3"),
        ([BLANK, TIMES], "t,Ua,Ub,Uc"),
        ([TIMES], "V1,V2,V3,V4"),
        ([COUNT, TIMES], "V1,V2,V3,V4"),
        ([COUNT, TIMES], '"","V1","V2","V3","V4"'),
        ([COUNT, TIMES], ",,V1,V2,V3"),
        ([[str(3 * row) for row in range(len(TIMES))], TIMES], ",t,CH1,CH2,CH3"),
    ],
)
def test_no_index_is_taken_for_a_channel(analyze, saved, left, heading):
    assert_shows_the_dip(analyze(saved(table_text([*left, *VOLTS], heading))), 3)


@pytest.mark.parametrize("row", [0, 1, 200, 398])
def test_a_bad_time_under_a_short_heading_is_named_and_moves_no_name(run, analyze, saved, row):
    times = [*TIMES[:row], "NaN", *TIMES[row + 1 :]]
    path = saved(table_text([COUNT, times, *VOLTS], "t,Ua,Ub,Uc"))
    assert f"line {row + 2}: expected a number for the time" in run("analyze", path).stderr
    if row > 0:  # The first time is the start, whatever the rate
        assert_shows_the_dip(analyze(path, "--sample-rate", RATE), 3)


def test_a_lone_name_beside_unnamed_times_keeps_its_unit(analyze, saved):
    assert_shows_the_dip(analyze(saved(table_text([TIMES, VOLTS[0] / 1e3], "Ua [kV]"))))


@pytest.mark.parametrize("left", [[TIMES], [COUNT, TIMES], [TIMES, COUNT]])
def test_a_heading_that_lacks_its_last_cell_stays_where_it_is(analyze, saved, left):
    names = ["time" if column is TIMES else "record" for column in left]
    text = table_text([*left, *VOLTS, np.ones(len(TIMES))], ",".join([*names, "Ua", "Ub", "Uc"]))
    assert_shows_the_dip(analyze(saved(text)), 3)


def test_a_short_heading_that_may_lack_either_end_is_warned_of(analyze, saved):
    path = saved(table_text([*VOLTS, AMPERES], "Ua,Ub,Uc"))
    result = analyze(path, "--sample-rate", RATE)
    assert_shows_the_dip(result, 3)
    assert ["taken to lack its last" in warning for warning in result["warnings"]] == [True]


def test_uneven_times_under_a_short_heading_are_a_guess(analyze, saved):
    times = np.cumsum(np.linspace(1e-5, 5e-4, 4700))
    result = analyze(saved(table_text([times, phase_wave(times, 0, 230)], "Ua", number="{:.9e}")))
    assert result["summary"]["v_AN_avg"] == approx(230, rel=5e-4)
    assert ["taken to lack its first" in warning for warning in result["warnings"]] == [True]
