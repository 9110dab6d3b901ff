import contextlib
import json

import pytest

from support.served import Served


@pytest.fixture
def station(build, tmp_path):
    """Starts an instrument on a scenario; its `mms` is the port."""

    @contextlib.contextmanager
    def start(grid, config=None, speed=5):
        (tmp_path / "grid.json").write_text(json.dumps(grid))
        (tmp_path / "config.json").write_text(json.dumps(config or {}))
        files = ["--source", tmp_path / "grid.json", "--config", tmp_path / "config.json"]
        with Served(build, tmp_path, *files, "--speed", speed, "--mms-port", 0) as served:
            served.mms = served.port_of("IEC 61850")
            yield served

    return start
