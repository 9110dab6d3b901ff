"""A relay to the server that keeps what passes, for tshark."""

import contextlib
import select
import socket
import subprocess
import threading


class Wiretap:
    def __init__(self, server_port):
        self.server_port, self.conversations, self.is_open = server_port, [], True
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        self.thread = threading.Thread(target=self.relay)
        self.thread.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.is_open = False
        self.thread.join()
        self.listener.close()

    def relay(self):
        ends = {}
        while self.is_open:
            for source in select.select([self.listener, *ends], [], [], 0.05)[0]:
                if source is self.listener:
                    client = self.listener.accept()[0]
                    server = socket.create_connection(("127.0.0.1", self.server_port))
                    self.conversations.append(log := [])
                    ends |= {client: (server, "<", log), server: (client, ">", log)}
                elif source in ends:
                    self.pass_on(source, ends)
        for end in ends:
            end.close()

    @staticmethod
    def pass_on(source, ends):
        other, direction, log = ends[source]
        with contextlib.suppress(ConnectionError):
            if data := source.recv(16384):
                log.append((direction, data))
                other.sendall(data)
                return
        for end in (source, other):
            del ends[end]
            end.close()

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
