import contextlib

import pytest

from support.served import serving


@pytest.fixture
def station(build, tmp_path):
    """Starts an instrument on a scenario; its `mms` is the port."""

    @contextlib.contextmanager
    def start(grid, config=None, speed=5):
        with serving(build, tmp_path, grid, config, "--speed", speed, "--mms-port", 0) as served:
            served.mms = served.port_of("IEC 61850")
            yield served

    return start
