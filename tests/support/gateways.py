"""A webhook and a mail server on loopback."""

import json
import threading
from contextlib import contextmanager
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

from aiosmtpd.controller import Controller

from tests.support.api import LEAD
from tests.support.services import free_port


def add_channel(server, address):
    lead = f"Organization.objects.get(slug={LEAD!r})"
    server.run(
        "shell", "-c", f"Channel(organization={lead}, name='pager', address={address!r}).save()"
    )


@contextmanager
def webhook():
    """Answers with `hook.status` once `hook.open` is set, and keeps what it accepted."""
    hook = SimpleNamespace(status=200, tries=0, received=[], open=threading.Event())
    hook.open.set()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            hook.tries, status = hook.tries + 1, hook.status
            hook.open.wait(120)
            if status == 200:
                hook.received.append(body)
            self.send_response(status)
            self.end_headers()

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        hook.address = f"json://127.0.0.1:{server.server_port}/"
        try:
            yield hook
        finally:
            server.shutdown()


@contextmanager
def mail_server():
    inbox = SimpleNamespace(received=[])

    class Handler:
        async def handle_DATA(self, server, session, envelope):  # noqa: N802
            inbox.received.append(message_from_bytes(envelope.content, policy=policy.default))
            return "250 OK"

    port = free_port()
    controller = Controller(Handler(), hostname="127.0.0.1", port=port, server_hostname="localhost")
    controller.start()
    inbox.address = f"mailto://127.0.0.1:{port}?from=mci@example.org&to=er@example.org"
    try:
        yield inbox
    finally:
        controller.stop()
