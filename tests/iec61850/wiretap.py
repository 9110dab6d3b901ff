"""A relay to the server that keeps what passes, for tshark."""

import subprocess

from support.relay import Relay


class Wiretap(Relay):
    def decode(self, folder):
        """tshark's full text of every packet."""
        captures = []
        for number, log in enumerate(self.conversations):
            text, capture = folder / "dump.txt", folder / f"{number}.pcapng"
            text.write_text("".join(f"{direction} {data.hex()}\n" for direction, data in log))
            lines = r"^(?<dir>[<>]) (?<data>[0-9a-f]+)$"
            ports = f"{40000 + number},102"
            subprocess.run(["text2pcap", "-q", "-r", lines, "-T", ports, text, capture], check=True)
            captures.append(capture)
        subprocess.run(["mergecap", "-a", "-w", folder / "all.pcapng", *captures], check=True)
        command = ["tshark", "-n", "-V", "-r", folder / "all.pcapng"]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout
