"""CSV and zip, as people save them."""

import zipfile
from datetime import datetime, timedelta
from itertools import zip_longest

import numpy as np
import pytest
from pytest import approx

from support.recorder import Recording, feeder

RATE = 2000
START = datetime(2021, 3, 25, 23, 59, 59, 500000)
NAMES = ["Ua", "Ub", "Uc", "Ia", "Ib", "Ic"]
HEADING = "time," + ",".join(NAMES)


def seconds_of(time):
    return f"{time:.4f}"


def table(stamp=seconds_of, heading=HEADING, seconds=1.2, rate=RATE):
    times = np.arange(round(rate * seconds)) / rate
    rows = np.column_stack(list(feeder(times).values()))
    lines = [
        ",".join([stamp(time), *(f"{value:.2f}" for value in row)])
        for time, row in zip(times, rows.tolist(), strict=True)
    ]
    return "\n".join([heading, *lines, ""])


def dated(spelling):
    return lambda time: f"{START + timedelta(seconds=time):{spelling}}"


def assert_is_the_feeder(result, scale=1):
    [dip] = result["events"]
    assert (dip["magnitude"], dip["offset_s"]) == approx((60, 0.51), rel=1e-3)
    assert result["summary"]["v_BN_avg"] == approx(230 * scale, rel=1e-4)
    assert result["summary"]["freq_avg"] == approx(50, abs=0.002)
    assert result["summary"]["p_CN_avg"] == approx(19918.6 * scale, rel=2e-4)


def european(text):
    return text.replace(",", ";").replace(".", ",")


def each_line(text, change):
    return "".join(change(line) + "\n" for line in text.splitlines())


SAVED_AS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "decimal commas": european,
    "quoted decimal commas": lambda text: each_line(
        european(text), lambda line: '"' + line.replace(";", '","') + '"'
    ),
    "bars": lambda text: text.replace(",", "|"),
    "spaces": lambda text: text.replace(",", "   "),
    "CR": lambda text: text.replace("\n", "\r"),
    "titles": lambda text: ("Süd, bay 2\n25/03/2021\nRate,2000\n\n" + text).encode("cp1252"),
    "Excel's hint": lambda text: "sep=;\n" + european(text),
    "empty rows": lambda text: text.replace("\n", "\n,,,\n"),
    "separator at the end": lambda text: each_line(text, lambda line: line + ","),
    "footer": lambda text: text + "\nEnd of data\n",
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_table_saved_another_way_gives_the_same_result(analyze, saved, form):
    clean = analyze(saved(table()))
    assert_is_the_feeder(clean)
    assert analyze(saved(SAVED_AS[form](table()))) == clean


@pytest.mark.parametrize(("separator", "mark"), [(",", ","), (";", ","), (";", "."), ("\t", ".")])
def test_whole_numbers_with_marks_between_thousands_keep_their_size(
    analyze, saved, separator, mark
):
    lines = [separator.join(NAMES)]
    for row in zip(*feeder(np.arange(2400) / RATE).values(), strict=True):
        cells = (f'"{100 * value:,.0f}"'.replace(",", mark) for value in row)
        lines.append(separator.join(cells))
    result = analyze(saved("\n".join(lines)), "--sample-rate", RATE)
    summary = result["summary"]
    assert (summary["v_BN_avg"], summary["a_BN_avg"]) == approx((23000, 10000), rel=1e-4)
    assert result["warnings"] == []


def test_a_table_in_which_every_number_reads_both_ways_says_how_it_was_read(analyze, saved):
    volts = feeder(np.arange(2400) / RATE)["Ub"]
    text = european("Ub,Uc\n" + "".join(f"{value:.3f},{-value:.3f}\n" for value in volts))
    result = analyze(saved(text), "--sample-rate", RATE, "--voltages", "Ub")
    assert result["summary"]["v_AN_avg"] == approx(230, rel=1e-4)
    [warning] = result["warnings"]
    assert '324,823" may have decimals or thousands' in warning  # 230 sqrt(2) cos(3 degrees)
    assert warning.endswith("324.823")


@pytest.mark.parametrize(
    ("stamp", "heading"),
    [
        (dated("%FT%T.%fZ"), HEADING),
        (dated("%d.%m.%Y %T.%f"), HEADING),
        (dated("%m/%d/%Y %I:%M:%S.%f %p"), HEADING),
        (dated("%d/%m/%Y,%T.%f"), "date," + HEADING),
        (lambda time: f"{1616716799.5 + time:.4f}", HEADING),
        (lambda time: f"{1616716799500000 + round(1e6 * time)}", HEADING),
    ],
)
def test_dates_in_any_spelling_give_the_start_across_midnight(analyze, saved, stamp, heading):
    result = analyze(saved(table(stamp, heading)))
    assert_is_the_feeder(result)
    assert result["source"]["start"] == "2021-03-25T23:59:59.500000Z"


@pytest.mark.parametrize(
    "heading",
    [
        "t [ms],Ua [kV],Ub [kV],Uc [kV],Ia [A],Ib [A],Ic [A]",
        "Zeit/ms,UL1/kV,UL2/kV,UL3/kV,IL1/A,IL2/A,IL3/A",
        "Time,Va,Vb,Vc,Ia,Ib,Ic\nms,kV,kV,kV,A,A,A",
    ],
)
def test_units_are_taken_from_the_headings(analyze, saved, heading):
    result = analyze(saved(table(lambda time: f"{1000 * time:.1f}", heading)))
    assert result["summary"]["v_BN_avg"] == approx(230e3, rel=1e-4)
    assert result["summary"]["freq_avg"] == approx(50, abs=0.002)


def test_rounded_times_no_headings_or_no_times_will_do(run, analyze, saved):
    assert_is_the_feeder(analyze(saved(table(lambda time: f"{time:.3f}", rate=6400))))
    assert_is_the_feeder(analyze(saved(table(heading=""))))
    timeless = saved(each_line(table(), lambda line: line.split(",", 1)[1]))
    assert "give --sample-rate" in run("analyze", timeless).stderr
    assert_is_the_feeder(analyze(timeless, "--sample-rate", RATE))


def test_a_date_that_reads_both_ways_is_not_guessed(run, analyze, saved):
    path = saved(table(lambda time: f"03/04/2021 10:00:{time:07.4f}"))
    assert "--date-order" in run("analyze", path).stderr
    assert analyze(path, "--date-order", "mdy")["source"]["start"].startswith("2021-03-04")
    assert analyze(path, "--date-order", "dmy")["source"]["start"].startswith("2021-04-03")


@pytest.mark.parametrize("lost", ["", "{time},NaN,,#N/A,1,1,1\n"])
@pytest.mark.parametrize(
    "stamp", [seconds_of, "{:g}".format, "{:.4e}".format, lambda time: f"10:00:0{time:g}"]
)
def test_missing_rows_or_cells_are_a_gap_and_not_a_dip(analyze, saved, stamp, lost):
    lines = table(stamp).splitlines(keepends=True)
    lines[1701:1761] = [lost.format(time=line.split(",")[0]) for line in lines[1701:1761]]
    result = analyze(saved("".join(lines)))
    assert [event["offset_s"] for event in result["events"]] == [approx(0.51, abs=1e-3)]
    assert result["warnings"] == ["0.030 s have no usable samples and were not judged"]


@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A", "NaN", ""])
def test_a_row_that_begins_with_a_missing_value_keeps_its_place(analyze, saved, cell):
    lines = [line.split(",", 1)[1] for line in table().splitlines()]
    lines[501:505] = [cell + line[line.index(",") :] for line in lines[501:505]]
    [dip] = analyze(saved("\n".join(lines)), "--sample-rate", RATE)["events"]
    assert dip["offset_s"] == approx(0.51, abs=1e-4)


def test_an_empty_column_is_left_out_with_a_warning(analyze, saved):
    heading, rows = table().split("\n", 1)
    result = analyze(
        saved(f"{heading}\n" + each_line(rows, lambda row: row[: row.rindex(",") + 1]))
    )
    assert result["summary"]["a_BN_avg"] == approx(100, rel=1e-4)
    assert result["warnings"] == ['"Ic" has no numbers in its first 399 rows, and is left out']


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("0.4995,1,x,1,1,1,1", 'line 1001: field 3: expected a number for a sample, found "x"'),
        ("0.4995,1,1 A,1,1,1,1", "line 1001: field 3: expected a number for a sample in the unit"),
        ("0.4995,1,1", "line 1001: has 3 fields, but the table has 7 columns"),
        ("0.49x,1,1,1,1,1,1", "line 1001: expected a number for the time"),
        ("0.1,1,1,1,1,1,1", "line 1001: the time goes back by 0.399 s"),
    ],
)
def test_a_mistake_is_named_by_line_and_cause(run, saved, line, message):
    lines = table().splitlines()
    result = run("analyze", saved("\n".join([*lines[:1000], line, *lines[1001:]])))
    assert result.returncode == 1
    assert message in result.stderr


@pytest.mark.parametrize(
    "units", [["s", *"VVVAAA"], [" s", *[" V"] * 3, *[" A"] * 3], [" s"], ["", *[" V"] * 3]]
)
def test_units_in_the_cells_are_read(analyze, saved, units):
    def with_units(row):
        return ",".join(map("".join, zip_longest(row.split(","), units, fillvalue="")))

    heading, rows = table().split("\n", 1)
    assert_is_the_feeder(analyze(saved(f"{heading}\n" + each_line(rows, with_units))))


def test_a_unit_in_a_cell_does_not_hide_the_remedy_for_a_file_without_times(run, analyze, saved):
    heading, rows = table().split("\n", 1)
    untimed = each_line(rows, lambda row: row.split(",", 1)[1] + ",230 V")
    path = saved(f"{heading.split(',', 1)[1]},Note\n{untimed}")
    assert "give --sample-rate" in run("analyze", path).stderr
    assert_is_the_feeder(analyze(path, "--sample-rate", RATE))


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def test_a_zip_gives_what_its_files_give(run, analyze, tmp_path):
    recording = Recording.steady(data_format="BINARY")
    members = {"__MACOSX/a/._F.CFG": "x", "a/F.CFG": recording.cfg(), "a/f.dat": recording.dat()}
    path = zipped(tmp_path / "x.ZIP", members | {"b/second.cfg": recording.cfg()})
    assert analyze(path)["summary"] == analyze(recording.write(tmp_path))["summary"]
    assert "needs second.dat" in run("analyze", path, "--part", 2).stderr
    assert_is_the_feeder(analyze(zipped(path, {"grid.csv": table()})))
    path.write_bytes(path.read_bytes()[:-30])
    assert run("analyze", path).returncode == 1


@pytest.mark.plain_build
def test_a_zip_bomb_is_refused_in_little_memory(peak_memory, tmp_path):
    result, mebibytes = peak_memory(
        "analyze", zipped(tmp_path / "x.zip", {"x.csv": bytes(80 << 20)})
    )
    assert "limit" in result.stderr
    assert mebibytes < 32


@pytest.mark.plain_build
def test_ten_times_the_length_takes_the_same_memory(peak_memory, saved):
    short, long = (peak_memory("analyze", saved(table(seconds=n))) for n in (8, 80))
    assert long[0].stdout.startswith("80.000 s")
    assert long[1] < short[1] + 1


def test_a_first_row_with_a_word_for_its_time_is_left_out_with_a_warning(analyze, saved):
    result = analyze(saved(table().replace("\n0.0000,", "\nstart,", 1)))
    assert any("line 2 begins with a word" in warning for warning in result["warnings"])
    assert result["summary"]["v_BN_avg"] == approx(230, rel=1e-4)
    labelled = table(heading=HEADING + "\nGain,10,10,10,2,2,2")
    assert not any("line 2" in warning for warning in analyze(saved(labelled))["warnings"])
