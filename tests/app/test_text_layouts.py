"""The text files that oscilloscopes, loggers and simulators write."""

import numpy as np
import pytest
from pytest import approx

from support.recorder import dip_level, phase_wave, table_text, three_phases
from support.tables import AMPERES, BLANK, COUNT, RATE, TIMES, VOLTS, assert_shows_the_dip


def beside(*cells):
    return [*cells, *BLANK[len(cells) :]]


def settings_block(source, unit):
    keys = beside("Record Length", "Sample Interval", "", "Source", "Vertical Units", "Probe Atten")
    return [keys, beside("2400", "5e-4", "", source, unit, "100"), beside("Points", "s")]


def with_unit(values, unit, factor=1):
    return [f"{value * factor:.6f}{unit}" for value in values]


# Each layout is its text, its number of voltages, and its current.
LAYOUTS = {
    "units in the preamble": (
        table_text(
            [TIMES - 0.6, AMPERES, VOLTS[0] / 1e3],
            "Sample Interval,0.0005\nRecord Length,2400\nVertical Units,A,kV\nTIME,CH1,CH2",
        ),
        1,
        10,
    ),
    "a preamble for each channel": (
        table_text(
            [TIMES, AMPERES, VOLTS[0]],
            "Channel,CH1,,Channel,CH2\nVertical Units,A,,Vertical Units,V\n\nTIME,CH1,CH2",
        ),
        1,
        10,
    ),
    "units with their channels' names": (
        table_text([TIMES, AMPERES, VOLTS[0]], "Vertical Units,CH1:A,CH2:V\nSecond,Value,Value"),
        1,
        10,
    ),
    "a list of units in one cell": (
        table_text([TIMES, AMPERES, VOLTS[0]], "Vertical Units,CH1:A CH2:V\nSecond,Value,Value"),
        1,
        10,
    ),
    "inputs that are lettered like phases": (
        table_text([TIMES, VOLTS[0], 1e3 * AMPERES], "Time,Channel A,Channel B\n(s),(V),(mA)"),
        1,
        10,
    ),
    "the current of a source": (
        table_text([TIMES, VOLTS[0] / 1e3, AMPERES], "time u(kv) v1#branch", " "),
        1,
        10,
    ),
    "settings left of each channel": (
        table_text(
            [
                *settings_block("CH1", "A"),
                TIMES,
                AMPERES,
                BLANK,
                *settings_block("CH2", "V"),
                TIMES,
                VOLTS[0],
            ]
        ),
        1,
        10,
    ),
    "settings right of the data": (
        table_text([VOLTS[0], BLANK, beside("Sample rate", "Gain"), beside("2 kHz", "1")], "U"),
        1,
        None,
    ),
    "an increment under its heading": (
        table_text(
            [COUNT, VOLTS[0], AMPERES, BLANK],
            "X,CH1,CH2,Start,Increment,\nSequence,Volt,Ampere,-0.6,5e-4",
        ),
        1,
        10,
    ),
    "an increment in the heading": (
        table_text([AMPERES, VOLTS[0], BLANK], "CH1A,CH2V,t0 =-6.0e-01, tInc = 5.0e-04,"),
        1,
        10,
    ),
    "a rate in a comment": (table_text(VOLTS, "# fs = 2 kS/s\n# Va,Vb,Vc"), 3, None),
    "a rate above one column": (table_text(VOLTS[:1], "Sample Rate (kHz),2\nPoints,2400"), 1, None),
    "an interval with its unit in the next cell": (
        table_text(VOLTS, "Sampling period;500;us\nU1;U2;U3", ";"),
        3,
        None,
    ),
    "labels in a column of their own": (
        table_text(
            [BLANK, AMPERES, VOLTS[0]],
            '"TraceName","CH1","CH2"\n"VUnit","A","V"\n"HResolution",5e-4,5e-4\n"HOffset",0,0',
        ),
        1,
        10,
    ),
    "keys with colons and no heading": (
        table_text([TIMES, VOLTS[0] / 1e3], "Points:,2400\nXInc:,5e-4\nYUnits:,kV\nData:,"),
        1,
        None,
    ),
    "numbered channels over units": (
        table_text([TIMES, VOLTS[0], AMPERES], "x-axis,1,3\nsecond,Volt,Ampere"),
        1,
        10,
    ),
    "rows of settings as wide as the data": (
        table_text(
            [TIMES, *VOLTS, ["1"] * len(TIMES), BLANK],
            '"Range","100V","100V","100V","-",\n"Ratio",1,1,1,"-",\n"Offset",0,0,0,"-",\n'
            '"Time","CH1[V]","CH2[V]","CH3[V]","LA1",',
        ),
        3,
        None,
    ),
    "units after the word in": (table_text([TIMES * 1e3, VOLTS[0]], "in ms,C1 in V"), 1, None),
    "a heading for absent comments": (
        table_text(
            [TIMES, *VOLTS],
            "Channels\t3\t\t\nSamples\t2400\t2400\t2400\nDelta_X\t0.0005\t0.0005\t0.0005\n"
            "***End_of_Header***\nX_Value\tVoltage_0\tVoltage_1\tVoltage_2\tComment",
            "\t",
        ),
        3,
        None,
    ),
    "an empty column of times": (
        table_text(
            [BLANK, *VOLTS],
            "Y_Unit_Label\tVolts\tVolts\tVolts\nDelta_X\t0.0005\t0.0005\t0.0005\n"
            "X_Value\tUntitled\tUntitled 1\tUntitled 2\tComment",
            "\t",
        ).replace(".", ","),
        3,
        None,
    ),
    "the time last": (table_text([*VOLTS, TIMES - 0.6]), 3, None),
    "the time before each channel": (
        table_text([column for wave in VOLTS for column in (TIMES, wave)], separator="  "),
        3,
        None,
    ),
    "spaced headings over tabs": (
        table_text(
            [COUNT, TIMES, *VOLTS, BLANK],
            "Transient Analysis\n--------\nIndex   time    v(a)    v(b)    v(c)\n--------",
            "\t",
        ),
        3,
        None,
    ),
    "units in the cells": (
        table_text(
            [
                with_unit(TIMES, " sec"),
                with_unit(AMPERES, "mA", 1e3),
                with_unit(VOLTS[0], " kV", 1e-3),
            ],
            "Time,One,Two",
        ),
        1,
        10,
    ),
    "prefixes that change from cell to cell": (
        table_text(
            [
                [f"{1e3 * time:.1f} ms" if time < 1 else f"{time:.4f} s" for time in TIMES],
                [f"{value / 1e3:.6f} kV" if value > 99 else f"{value:.3f} V" for value in VOLTS[0]],
            ],
            separator=";",
        ).replace(".", ","),
        1,
        None,
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_true_values_without_a_warning(analyze, saved, layout):
    text, phases, amperes = LAYOUTS[layout]
    result = analyze(saved(text))
    assert_shows_the_dip(result, phases, amperes)
    assert result["warnings"] == []


@pytest.mark.parametrize("name", ["run.lvm", "run.dat", "run.out", "run.prn", "run"])
def test_a_table_is_known_by_its_content(analyze, saved, name):
    assert_shows_the_dip(analyze(saved(table_text([TIMES, *VOLTS], separator=" "), name)), 3)


@pytest.mark.parametrize("rows", [100, 800])
@pytest.mark.parametrize("has_times", [True, False])
def test_segments_with_settings_of_their_own_are_one_recording(analyze, saved, has_times, rows):
    def segment(first):
        settings = (
            f"\nChannels\t3\nSamples\t{rows}\t{rows}\t{rows}\nY_Unit_Label\tVolts\tVolts\tVolts\n"
        )
        settings += (
            f"X0\t{TIMES[first]}\t{TIMES[first]}\t{TIMES[first]}\nDelta_X\t5e-4\t5e-4\t5e-4\n"
        )
        columns = [TIMES if has_times else BLANK, *VOLTS]
        heading = settings + "***End_of_Header***\nX_Value\tV_0\tV_1\tV_2\tComment"
        return table_text([column[first : first + rows] for column in columns], heading, "\t")

    result = analyze(saved("".join(map(segment, range(0, len(TIMES), rows))), "run.lvm"))
    assert_shows_the_dip(result, 3)
    assert any("without a pause" in warning for warning in result["warnings"]) != has_times


@pytest.mark.parametrize("given", ["run.csv", "run.Wfm.csv"])
def test_the_settings_may_have_a_file_of_their_own(analyze, saved, given):
    saved("RecordLength:2400:\nXStart:-0.6:\nSignalResolution:0.0005:\n", "run.csv")
    samples = saved(table_text(VOLTS, separator=";"), "run.Wfm.csv")
    assert_shows_the_dip(analyze(samples.with_name(given)), 3)


def test_two_conductors_without_units_are_both_voltages(analyze, saved):
    result = analyze(saved(table_text([TIMES, *VOLTS[:2]], "Time,L1,L2")))
    assert_shows_the_dip(result, 2)


def test_other_text_with_an_unknown_extension_is_refused(run, saved):
    result = run("analyze", saved("Dear all,\nthe recording follows.\n", "letter.eml"))
    assert result.returncode == 1
    assert "nor a recording" in result.stderr


@pytest.mark.parametrize("names", ["CH1 Min,CH1 Max", "C1(Max)[V],C1(Min)[V]"])
def test_a_minimum_and_a_maximum_are_one_channel(analyze, saved, names):
    result = analyze(saved(table_text([TIMES, VOLTS[0] - 20, VOLTS[0] + 20], f"Time,{names}")))
    assert_shows_the_dip(result)
    assert ["their mean is analysed" in warning for warning in result["warnings"]] == [True]


@pytest.mark.parametrize("mark", ["∞", "-Infinity", "+OVER", "9.9e37"])
def test_a_value_beyond_the_range_is_withheld_and_counted(analyze, saved, mark):
    volts = [*VOLTS[0][:1810], mark, mark, *VOLTS[0][1812:]]
    result = analyze(saved(table_text([TIMES, volts], "Time,Channel A\n(s),(V)\n")))
    assert_shows_the_dip(result)
    assert "2 samples are beyond the recorder's range" in result["warnings"][0]


def test_a_rounded_interval_or_a_stated_ratio_is_warned_of(analyze, saved):
    path = saved(table_text(VOLTS, "Delta_X,0.000499\nRatio,100,100,100\nUa,Ub,Uc"))
    rounded, ratio = analyze(path)["warnings"]
    assert "--sample-rate" in rounded
    assert "states a ratio of 100" in ratio
    assert_shows_the_dip(analyze(path, "--sample-rate", RATE), 3)


def solver_times(kind):
    if kind == "random":
        steps = np.random.default_rng(1).uniform(2e-5, 5e-4, 4700)
    elif kind == "doubling at the start":
        steps = np.concatenate([1e-9 * 2.0 ** np.arange(18), np.full(6000, 2e-4)])
    else:
        around_edge = 1e-9 * 3.0 ** np.arange(11)
        edges = [edge + sign * around_edge for edge in (0.5, 0.6) for sign in (-1, 1)]
        return np.unique(np.concatenate([np.arange(4000) * 3e-4, *edges]))
    return np.concatenate([[0], np.cumsum(steps)])


@pytest.mark.parametrize("kind", ["random", "doubling at the start", "short at each edge"])
def test_the_uneven_steps_of_a_solver_are_no_gaps(analyze, saved, kind):
    times = solver_times(kind)
    text = table_text(
        [times, *three_phases(times, dipped=0)], "time V(a) V(b) V(c)", " ", "{:.12e}"
    )
    result = analyze(saved(text))
    assert_shows_the_dip(result, 3)
    assert result["warnings"] == []


def test_a_hole_among_uneven_steps_stays_a_gap(analyze, saved):
    times = solver_times("random")
    times = times[(times < 0.85) | (times > 0.88)]
    volts = phase_wave(times, 0, 230) * dip_level(times)
    result = analyze(saved(table_text([times, volts], "time,V(out)", number="{:.9e}")))
    assert_shows_the_dip(result)
    [warning] = result["warnings"]
    assert float(warning.split()[0]) == approx(0.03, abs=0.0015)


def test_a_long_first_step_does_not_shift_the_times(analyze, saved):
    times = solver_times("random")
    times = times[(times == 0) | (times > 0.1)]
    volts = phase_wave(times, 0, 230) * dip_level(times)
    assert_shows_the_dip(analyze(saved(table_text([times, volts], "time,U", number="{:.9e}"))))


def test_rows_lost_here_and_there_are_not_bridged(analyze, saved):
    kept = np.random.default_rng(2).random(len(TIMES)) > 0.03
    result = analyze(saved(table_text([TIMES[kept], VOLTS[1][kept]], "time,U")))
    assert any("have no usable samples" in warning for warning in result["warnings"])


@pytest.mark.parametrize("name", ["case.inf", "case_01.out", "case_02.out"])
def test_the_files_of_a_pscad_run_are_joined_and_named(run, analyze, saved, name):
    channels = [(f"Gate{n}", "", 0 * TIMES) for n in range(8)] + [("Is", "kA", AMPERES / 1e3)]
    channels += [(f"Vs:{n + 1}", "kV", wave / 1e3) for n, wave in enumerate(VOLTS)]
    lines = (
        f'PGB({n})  Output  Desc="{label}"  Group="Main"  Max=2.0  Min=-2.0  Units="{unit}"\n'
        for n, (label, unit, _) in enumerate(channels, 1)
    )
    folder = saved("".join(lines), "case.inf").parent
    waves = [wave for *_, wave in channels]
    saved(table_text([TIMES, *waves[:10]], "A test case", "   "), "case_01.out")
    second = saved(table_text([TIMES, *waves[10:]], "A test case", "   "), "case_02.out")
    result = analyze(folder / name)
    assert_shows_the_dip(result, 3, 10)
    assert result["source"]["voltages"] == ["Vs:1", "Vs:2", "Vs:3"]
    second.unlink()
    assert "needs case_02.out beside it" in run("analyze", folder / "case.inf").stderr
