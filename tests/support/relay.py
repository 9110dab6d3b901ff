"""A TCP relay on the loopback interface, which stands for the cable to a server."""

import contextlib
import select
import socket
import threading


class Relay:
    """While `is_cut`, it ends every connection. `conversations` has what each one carried."""

    def __init__(self, server_port):
        self.server_port, self.conversations = server_port, []
        self.is_open, self.is_cut = True, False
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

    def pass_on(self, source, ends):
        other, direction, log = ends[source]
        with contextlib.suppress(ConnectionError):
            if not self.is_cut and (data := source.recv(16384)):
                log.append((direction, data))
                other.sendall(data)
                return
        for end in (source, other):
            del ends[end]
            end.close()
