"""The files routes, and deleting."""

import io
import os
import zipfile

import pytest

from support.served import ADMIN, ALWAYS, serving_all_of

SCENARIO = {
    "duration_s": 41,
    "events": [{"at_s": 5, "duration_s": 0.1, "every_s": 10, "voltage": {"percent": 1}}],
}


@pytest.fixture
def served(build, tmp_path):
    with serving_all_of(build, tmp_path, SCENARIO) as instrument:
        yield instrument


def names(served, folder="rec", **query):
    return [name for name, _ in served.post("/files/list", {"folder": folder} | query)["list"]]


def test_files_are_listed_downloaded_and_deleted(served):
    [file] = served.data.glob("rec/*.pqd")
    (served.data / "rec/sub").mkdir()
    for name in ("a.txt", "b.txt", "c.bin"):
        (served.data / "rec/sub" / name).touch()
    listed = served.post("/files/list", {"folder": "/rec/", "filter": "*.pqd"})
    assert listed == {"list": [[file.name, file.stat().st_size]]}
    assert (names(served, "/"), names(served)) == (["rec/"], [file.name, "sub/"])
    assert (
        served.request("/files/download", {"fullpathname": f"rec/{file.name}"}).content
        == file.read_bytes()
    )

    assert served.post("/files/delete", {"path": "rec/sub", "filter": "*.txt"}, user=ADMIN) == {
        "ok": True
    }
    served.post("/files/delete", {"path": f"rec/{file.name}"}, user=ADMIN)
    assert (names(served), names(served, "rec/sub")) == (["sub/"], ["c.bin"])
    assert [entry["operator"] for entry in served.entries("files deleted")] == ["admin"] * 2
    assert served.refusal("/files/download", {"fullpathname": f"rec/{file.name}"})[0] == 404


def test_the_files_of_a_time_come_in_one_zip_and_are_remembered_when_gone(served):
    [file] = served.data.glob("rec/*.pqd")
    [record] = served.post("/files/history")
    assert (record["name"], record["bytes"]) == (file.name, file.stat().st_size)
    assert (record["start"], record["deleted"]) == ("2026-01-01T00:00:05Z", None)  # The first dip
    archive = zipfile.ZipFile(io.BytesIO(served.request("/files/archive", ALWAYS).content))
    assert (archive.namelist(), archive.read(file.name)) == ([file.name], file.read_bytes())
    assert served.post("/files/history", ALWAYS | {"start": "2026-01-02"}) == []

    served.post("/files/delete", {"path": "rec"}, user=ADMIN)
    [record] = served.post("/files/history")
    assert (record["bytes"], record["pushed"], record["deleted"] is None) == (None, None, False)
    assert served.refusal("/files/archive", ALWAYS)[0] == 404


def test_no_path_filter_or_link_leads_out_of_rec(served, tmp_path):
    (tmp_path / "outside").write_text("outside")
    records = served.data / "rec"
    (records / "link").symlink_to(tmp_path / "outside")
    (records / "folder").symlink_to(served.data / "private")
    (records / "second name").hardlink_to(served.data / "private/identity.pem")
    os.mkfifo(records / "pipe")
    before = sorted(tmp_path.rglob("*"))
    for path in [
        "../outside",
        "rec/../../outside",
        str(tmp_path / "outside"),
        "rec/link",
        "rec/folder",
        "rec/folder/identity.pem",
        "rec/second name",
        "rec/pipe",
        "private",
        "./private//accounts.json",
        "rec/../private/accounts.json",
        "sagitta.sqlite",
        "sagitta.sqlite-wal",
        "sagitta.sqlite\0/rec",
    ]:
        for route, key in [("list", "folder"), ("download", "fullpathname"), ("delete", "path")]:
            assert served.refusal(f"/files/{route}", {key: path}, user=ADMIN)[0] in (400, 404)
    for route, key in [("list", "folder"), ("delete", "path")]:
        assert (
            served.refusal(f"/files/{route}", {key: "rec", "filter": "../*"}, user=ADMIN)[0] == 400
        )
    served.post("/files/delete", {"path": "/", "filter": "*"}, user=ADMIN)
    assert [name[-4:] for name in names(served)] == [".pqd"]
    assert sorted(tmp_path.rglob("*")) == before


@pytest.mark.parametrize(
    ("kind", "intervals", "events", "waveforms"),
    [("periodic", 2, 8, 4), ("event", 4, 4, 2), ("waveform", 4, 8, 2), ("any", 2, 4, 2)],
)
def test_data_of_one_type_are_deleted_between_two_times(served, kind, intervals, events, waveforms):
    ids = {
        event["waveform_id"] for event in served.post("/data/events/list") if event["type"] == "dip"
    }
    stretch = {"start": "2026-01-01T01:00:10+01:00", "end": "2026-01-01T00:00:34Z", "type": kind}
    assert served.post("/data/delete", stretch, user=ADMIN) == {"ok": True}
    table = served.post("/data/periodic", ALWAYS | {"vars": ["freq_avg"], "interval": "10s"})
    left = served.post("/data/events/list")
    kept = {
        id
        for id in ids
        if served.request("/data/waveform", {"waveform_id": id, "vars": "v_AN"}).status == 200
    }
    assert (len(table["freq_avg"]), len(left), len(kept)) == (intervals, events, waveforms)
    assert {event["waveform_id"] for event in left if event["type"] == "dip"} - {""} == kept
    assert served.entries("data deleted")[0]["cause"].startswith(
        f"{kind} from 2026-01-01T00:00:10Z"
    )


def test_a_long_event_takes_the_waveform_of_its_end_along(build, tmp_path):
    dip = {"at_s": 1, "duration_s": 2, "voltage": {"percent": 60}}
    with serving_all_of(build, tmp_path, {"duration_s": 5, "events": [dip]}) as served:
        [event] = served.post("/data/events/list")
        query = {"waveform_id": event["end_waveform_id"]}
        times = served.post("/data/waveform", query)["timestamps"]
        assert times[0] < "2026-01-01T00:00:03.000000Z" < times[-1]
        served.post("/data/delete", ALWAYS | {"type": "event"}, user=ADMIN)
        assert served.refusal("/data/waveform", query)[0] == 404
