import json
import os
import subprocess
from pathlib import Path

import pytest

from support import second_reader

ROOT = Path(__file__).resolve().parent.parent
ALL_SKIPPED = 77  # CTest then reports the file as skipped


def pytest_addoption(parser):
    parser.addoption("--soak-days", type=float, default=0.25, help="simulated, at full speed")
    parser.addoption("--soak-seconds", type=float, default=10, help="of each test in real time")
    parser.addoption("--crowd-niceness", type=int, default=0, help="of the soak's 50 clients")


@pytest.fixture(scope="session")
def build():
    return Path(os.environ.get("SAGITTA_BUILD", ROOT / "build"))


@pytest.fixture(scope="session")
def shared():
    """Third-party recordings and readers, which lie beside the checkout and are not part of it."""
    folder = ROOT.parent / "shared"
    if not (folder / "recordings").is_dir():
        pytest.skip("there is no ../shared folder")
    return folder


@pytest.fixture(scope="session")
def reader(shared):
    return second_reader.load_reader(shared)


@pytest.fixture(scope="session")
def ids(shared):
    return second_reader.load_ids(shared)


@pytest.fixture(scope="session")
def run(build):
    def run_program(*arguments, program="sagitta"):
        command = [build / program, *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, timeout=600, check=False)

    return run_program


@pytest.fixture(scope="session")
def analyze(run):
    def analyze_file(*arguments):
        result = run("analyze", "--json", *arguments)
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout)

    return analyze_file


@pytest.fixture
def peak_memory(build, tmp_path):
    """Runs the program, and gives its result and the most MiB that it had resident."""

    def measure(*arguments):
        figure = tmp_path / "kibibytes"
        command = ["time", "--quiet", "--format=%M", f"--output={figure}", build / "sagitta"]
        result = subprocess.run([*command, *arguments], capture_output=True, text=True, check=False)
        return result, int(figure.read_text()) / 1024

    return measure


@pytest.fixture
def saved(tmp_path):
    def save(content, name="grid.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.fixture
def json_file(tmp_path):
    def write(content, name="scenario.json"):
        (tmp_path / name).write_text(json.dumps(content))
        return tmp_path / name

    return write


def pytest_sessionfinish(session, exitstatus):
    outcomes = session.config.pluginmanager.get_plugin("terminalreporter").stats
    if tally := os.environ.get("SAGITTA_SKIPPED"):  # CTest sees only whole files
        with Path(tally).open("a") as lines:
            for report in outcomes.get("skipped", []):
                print(report.longrepr[2].removeprefix("Skipped: "), file=lines)
    if exitstatus == 0 and "skipped" in outcomes and "passed" not in outcomes:
        session.exitstatus = ALL_SKIPPED
