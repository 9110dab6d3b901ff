"""The ways to a Modbus server."""

import contextlib
import os
import re
import select
import subprocess
import threading
import tty

from pymodbus.client import ModbusSerialClient, ModbusTcpClient


def modbus_port(served):
    return served.port_of("Modbus TCP")


def tcp_client(served):
    return ModbusTcpClient("127.0.0.1", port=modbus_port(served), timeout=20, retries=0)


def serial_client(path):
    return ModbusSerialClient(path, baudrate=19200, stopbits=2, timeout=20, retries=0)


@contextlib.contextmanager
def null_modem():
    """The paths of two pseudo-terminals that hear each other."""
    (one, one_end), (other, other_end) = os.openpty(), os.openpty()
    tty.setraw(one_end)
    tty.setraw(other_end)
    unplugged = threading.Event()

    def carry():
        while not unplugged.is_set():
            for source in select.select([one, other], [], [], 0.05)[0]:
                os.write(other if source == one else one, os.read(source, 4096))

    cable = threading.Thread(target=carry)
    cable.start()
    try:
        yield os.ttyname(one_end), os.ttyname(other_end)
    finally:
        unplugged.set()
        cable.join()
        for descriptor in (one, one_end, other, other_end):
            os.close(descriptor)


def mbpoll(*arguments):
    """The values of one poll, by address."""
    command = ["mbpoll", "-0", "-1", "-o", "10", *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    return {int(a): float(v) for a, v in re.findall(r"\[(\d+)\]:\s+(\S+)", result.stdout)}
