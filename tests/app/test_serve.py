import io
import re
import signal
import subprocess
import zipfile
from pathlib import Path

from support.served import ALWAYS, Served, wait_for

DIP = {"at_s": 1, "duration_s": 0.1, "voltage": {"percent": 60}}


def test_the_readmes_curl_lines_return_a_dip_and_its_comtrade(build, tmp_path):
    readme = (Path(__file__).parents[2] / "README.md").read_text()
    [lines] = [
        block for block in re.findall(r"```sh\n(.*?)```", readme, re.DOTALL) if "curl" in block
    ]
    with Served(build, tmp_path, "--speed", 10) as served:
        wait_for(lambda: served.post("/data/events/list"))
        script = lines.replace(":8080", f":{served.port}")
        printed = subprocess.check_output(["bash", "-e", "-c", script], cwd=tmp_path, text=True)
    assert '"type":"dip"' in printed
    names = zipfile.ZipFile(io.BytesIO((tmp_path / "dip.zip").read_bytes())).namelist()
    assert [name[-4:] for name in names] == [".cfg", ".dat"]


def test_results_and_logbook_survive_a_restart(build, tmp_path, json_file):
    def everything(served):
        events = served.post("/data/events/list")
        waveform = served.post("/data/waveform", {"waveform_id": events[0]["waveform_id"]})
        return events, waveform, served.post("/data/periodic", ALWAYS | {"vars": ["*"]})

    source = json_file({"duration_s": 600, "events": [DIP]})
    with Served(build, tmp_path, "--source", source, "--speed", "max") as first:
        first.wait_for_the_end()
        before = everything(first)
    assert first.process.returncode == 0
    assert len(before[2]["timestamps1"]) == 1

    # The same event again is the same event, not a second one.
    with Served(
        build, tmp_path, "--source", json_file({"duration_s": 2, "events": [DIP]})
    ) as second:
        second.wait_for_the_end()
        assert everything(second) == before
        assert second.logbook() == ["start", "signal ended", "stop", "start", "signal ended"]


def test_after_a_kill_an_open_event_is_closed_and_marked(build, tmp_path, json_file):
    endless_dip = json_file({"events": [{"at_s": 0.3, "voltage": {"percent": 60}}]})
    with Served(build, tmp_path, "--source", endless_dip) as first:
        [before] = wait_for(lambda: first.post("/data/events/list"))
        first.process.send_signal(signal.SIGKILL)
        first.process.wait()
    assert (before["open"], round(before["magnitude"], 1)) == (True, 60)

    with Served(build, tmp_path, "--source", json_file({})) as second:
        assert second.post("/data/events/list") == [
            before | {"open": False, "info": [*before["info"], "unfinished"]}
        ]
        assert second.logbook() == ["start", "unclean stop", "start", "unfinished events"]


def test_a_port_or_data_folder_in_use_is_refused(build, run, tmp_path):
    with Served(build, tmp_path) as served:
        same_folder = run("serve", "--data", tmp_path / "data", "--http-port", 0)
        same_port = run("serve", "--data", tmp_path / "other", "--http-port", served.port)
        assert served.logbook() == ["start"]
    assert (same_folder.returncode, same_port.returncode) == (1, 1)
    assert "another Sagitta is using this data folder" in same_folder.stderr
    assert f"port {served.port}: Address already in use" in same_port.stderr


def test_a_store_of_a_later_format_is_refused_and_left_alone(build, run, tmp_path):
    with Served(build, tmp_path) as served:
        store = served.data / "sagitta.sqlite"
    content = store.read_bytes()
    later = content[:60] + (99).to_bytes(4, "big") + content[64:]  # SQLite's user_version
    store.write_bytes(later)
    result = run("serve", "--data", served.data, "--http-port", 0)
    assert (result.returncode, store.read_bytes()) == (1, later)
    assert "format 99 is from a later Sagitta" in result.stderr
