"""Clients whose address goes away, in a network namespace of the test's own."""

import socket
import subprocess
from pathlib import Path

from iec61850.peer import TRIGGERS, Client, RefusedError
from support.served import NO_RECORDING, serving, wait_for

FAR = "10.9.0.2"
BLOCK = "BR.brcbEvents01"


def ip(command):
    subprocess.run(["ip", *command.split()], check=True)


def connections_of(served):
    """The local ports of the instrument's sockets that are established with FAR."""
    far = socket.inet_aton(FAR)[::-1].hex().upper()
    rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()[1:]]
    ports = {int(row[1][-4:], 16) for row in rows if row[2].startswith(far) and row[3] == "01"}
    return ports & {served.port, served.port_of("IEC 61850"), served.port_of("Modbus TCP")}


def test_every_server_drops_them_and_a_standby_gets_the_report_block(build, tmp_path, process_bus):
    options = ["--listen", "0.0.0.0", "--mms-port", 0, "--modbus-port", 0]
    config = NO_RECORDING | {"anonymous reading": "on"}
    ip(f"address add {FAR}/32 dev lo")
    with serving(build, tmp_path, {}, config, *options) as served:
        mms = served.port_of("IEC 61850")
        with (
            Client(mms, host=FAR) as active,
            Client(mms) as standby,
            socket.create_connection((FAR, served.port_of("Modbus TCP"))),
            socket.create_connection((FAR, served.port)),
        ):
            # Reports flow, so that one is never acknowledged.
            active.subscribe(BLOCK, TrgOps=TRIGGERS["integrity"], IntgPd=200).get(timeout=60)
            assert len(connections_of(served)) == 3
            ip(f"address delete {FAR}/32 dev lo")

            def takes_over():
                try:
                    return standby.subscribe(BLOCK)
                except RefusedError:
                    return None

            assert not takes_over()
            assert wait_for(takes_over, seconds=60).get(timeout=60)
            wait_for(lambda: not connections_of(served), seconds=20)
