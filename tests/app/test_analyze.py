import pytest
from pytest import approx

from support.recorder import Recording, phase_wave

DIP = {
    "duration_s": 2,
    "events": [{"at_s": 1, "duration_s": 0.1, "voltage": {"percent": [60, 100, 100]}}],
}


def test_json_has_the_documented_shape(analyze, json_file):
    result = analyze(json_file(DIP | {"duration_s": 600}))
    assert list(result) == ["source", "summary", "periodic", "events", "warnings"]
    assert result["periodic"]["timestamps1"] == ["2026-01-01T00:00:00Z"]
    assert result["periodic"]["timestamps2"] == ["2026-01-01T00:10:00Z"]
    assert result["periodic"]["v_BN_avg"] == [approx(230, abs=0.023)]
    assert set(result["periodic"]) == {"timestamps1", "timestamps2", *result["summary"]}
    [event] = result["events"]
    assert len(event.pop("event_id")) == len(event.pop("waveform_id")) == 32
    assert event.pop("start").startswith(("2026-01-01T00:00:01.00999", "2026-01-01T00:00:01.01000"))
    assert event.pop("end").startswith(("2026-01-01T00:00:01.11999", "2026-01-01T00:00:01.12000"))
    assert event.pop("per_phase")["AN"]["duration_s"] == approx(0.11, abs=1e-5)
    assert [stage["magnitude"] for stage in event.pop("stages")] == [approx(60, abs=0.02)]
    assert event.pop("fault")["type"] == "AG"
    assert event.pop("sentence").startswith("Earth fault on L1, upstream; dip to 60 %")
    assert event == {
        "cause": "fault",
        "phase_jump_deg": approx(0, abs=0.1),
        "type": "dip",
        "magnitude": approx(60, abs=0.02),
        "phases": ["AN"],
        "info": ["RSE good", "MV origin", "upstream"],
        "details": {},
        "open": False,
        "offset_s": approx(1.01, abs=1e-5),
        "duration_s": approx(0.11, abs=1e-5),
    }


def test_another_interval_and_the_traces_can_be_asked_for(analyze, json_file):
    scenario = json_file(DIP | {"duration_s": 20, "frequency_hz": 50.1})
    assert analyze(scenario, "--interval", "10s")["periodic"] == {
        "timestamps1": ["2026-01-01T00:00:00Z", "2026-01-01T00:00:10Z"],
        "timestamps2": ["2026-01-01T00:00:10Z", "2026-01-01T00:00:20Z"],
        "freq_avg": approx([50.1, 50.1], abs=1e-3),
        "flagged": [1, 0],
    }
    result = analyze(scenario, "--interval", "150-cycle", "--traces")
    assert result["periodic"]["v_BN_harm_1_max"] == approx([230] * 6, abs=0.023)
    assert result["periodic"]["flagged"] == [1, 0, 0, 0, 0, 0]
    trace = result["events"][0]["traces"]["v_AN"]
    assert min(trace["values"]) == approx(138, abs=0.05)
    assert trace["offsets_s"][0] == approx(-10 / 100.2, abs=1e-4)


def test_equal_input_gives_equal_output_and_files(run, json_file, tmp_path):
    outputs = []
    for name in ("a", "b"):
        result = run("analyze", json_file(DIP), "--json", "--out", tmp_path / name)
        outputs.append(
            (result.stdout, {f.name: f.read_bytes() for f in (tmp_path / name).iterdir()})
        )
    assert outputs[0] == outputs[1]
    assert sorted(name[-3:] for name in outputs[0][1]) == ["cfg", "dat", "pqd", "tml"]


def test_text_lists_values_and_events(run, json_file):
    rows = [line.split() for line in run("analyze", json_file(DIP)).stdout.splitlines()]
    assert ["dip", "1.010", "0.110", "60.0", "%", "AN"] in [row[:6] for row in rows]
    assert any(row[:1] == ["Flagged:"] for row in rows)
    [row] = [row for row in rows if row[:1] == ["v_BN"]]
    assert [float(cell) for cell in row[1:4]] == approx([230] * 3, abs=0.023)


def test_options_outrank_the_configuration_which_outranks_the_file(analyze, json_file):
    config = ["--config", json_file({"nominal voltage": 240}, "config.json")]
    magnitudes = [
        analyze(json_file(DIP), *options)["events"][0]["magnitude"]
        for options in ([], config, [*config, "--nominal-voltage", 220])
    ]
    assert magnitudes == approx([60, 57.5, 62.73], abs=0.02)


def test_each_phase_has_a_frequency_of_its_own(analyze, tmp_path):
    hertz = {"A": 50, "B": 50.05, "C": 49.8}

    def drifting(times):
        return {
            f"U{name}": phase_wave(times, phase, 230, hertz=hertz[name])
            for phase, name in enumerate(hertz)
        }

    summary = analyze(Recording.steady(signal=drifting).write(tmp_path))["summary"]
    for name, expected in hertz.items():
        found = [summary[f"v_{name}N_freq_{statistic}"] for statistic in ("min", "avg", "max")]
        assert found == approx([expected] * 3, abs=0.001)


def test_a_signal_shorter_than_a_window_has_rms_values_and_a_warning(analyze, json_file):
    result = analyze(json_file({"duration_s": 0.08}))
    assert result["summary"]["v_AN_avg"] == approx(230, abs=0.05)
    assert result["summary"]["p_AN_avg"] is None
    assert "too short" in result["warnings"][0]


@pytest.mark.parametrize(
    "arguments",
    [
        "",
        "analyze",
        "measure x",
        "analyze x --wiring 5",
        "analyze x --nominal-frequency 55",
        "analyze x --nominal-voltage -1",
        "analyze x --nominal-voltage nan",
        "analyze x --json --interval 5min",
        "analyze x --traces",
        "conformance --quick --short",
        "conformance --inject everything",
        "serve --speed 0",
        "serve --http-port 70000",
    ],
)
def test_bad_usage_exits_2(run, arguments):
    result = run(*arguments.split())
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr


def test_bad_input_exits_1_and_says_why(run, json_file, tmp_path):
    (tmp_path / "broken.json").write_text('{\n"duration_s": 1,,\n}')
    (tmp_path / "notes.txt").write_text("hello")
    (tmp_path / "empty").mkdir()
    cases = {
        "absent.cfg: No such file": [tmp_path / "absent.cfg"],
        "absent.dat: No such file": [tmp_path / "absent.dat"],
        "holds no recording": [tmp_path / "empty"],
        "notes.txt: no rows of numbers": [tmp_path / "notes.txt"],
        "notes.pdf: by its name it is neither": [json_file({}, "notes.pdf")],
        "broken.json: parse error at line 2": [tmp_path / "broken.json"],
        'needs a "duration_s"': [json_file({}, "endless.json")],
        "cannot be used as a folder": [json_file(DIP), "--out", tmp_path / "notes.txt"],
    }
    for message, arguments in cases.items():
        result = run("analyze", *arguments)
        assert (result.returncode, result.stdout) == (1, "")
        assert message in result.stderr
