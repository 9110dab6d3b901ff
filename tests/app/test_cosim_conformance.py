import json


def test_the_short_subset_passes_on_the_rtl_with_the_native_figures(run, tmp_path):
    reports = []
    for program in ("sagitta-cosim", "sagitta"):
        result = run("conformance", "--short", "--out", tmp_path, program=program)
        assert result.returncode == 0, result.stdout
        reports.append(json.loads((tmp_path / "conformance.json").read_text()))
    assert [report["fabric"] for report in reports] == ["co-simulated", "native"]
    assert len(reports[0]["tests"]) == 6
    assert reports[0]["tests"] == reports[1]["tests"]
