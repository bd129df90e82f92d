"""What `mci demo` and `mci serve` share."""

import socket
import ssl
from abc import ABC, abstractmethod
from contextlib import suppress
from typing import Any

import uvicorn
from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connections

from mci.site.starting import opened


class ServingCommand(BaseCommand, ABC):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="0 takes any free port.")
        # Read by mci.site.cli. It is here for the help.
        parser.add_argument("--data", metavar="DIR", help="The folder for the database and keys.")

    @abstractmethod
    def check_data(self) -> None:
        """Refuse a database that belongs to the other command."""

    @abstractmethod
    def prepare(self, url: str) -> str:
        """Finish setting up, and return what to tell the operator."""

    def handle(
        self,
        *,
        port: int,
        host: str = "127.0.0.1",
        tls_cert: str | None = None,
        tls_key: str | None = None,
        **options: Any,
    ) -> None:
        if tls_cert or tls_key:
            _check_tls(tls_cert, tls_key)
            settings.SESSION_COOKIE_SECURE = settings.CSRF_COOKIE_SECURE = True
        with opened(self.check_data, self.stdout.write):
            listener = _listen(host, port)
            shown = f"[{host}]" if ":" in host else host
            scheme = "https" if tls_cert else "http"
            self.stdout.write(self.prepare(f"{scheme}://{shown}:{listener.getsockname()[1]}/"))
        self.stdout.flush()
        connections.close_all()
        _allow_many_sockets()
        config = uvicorn.Config(
            "mci.site.asgi:application",
            lifespan="on",
            log_config=None,
            access_log=False,
            server_header=False,
            ws_per_message_deflate=False,  # Compressing for each socket slows fan-out.
            ws_max_size=1024,  # Sockets only send.
            timeout_graceful_shutdown=5,
            ssl_certfile=tls_cert,
            ssl_keyfile=tls_key,
        )
        with listener, suppress(KeyboardInterrupt):
            uvicorn.Server(config).run(sockets=[listener])


def _allow_many_sockets() -> None:
    """A shell's usual limit of 1,024 open files is less than a region's screens."""
    with suppress(ImportError, ValueError, OSError):  # Windows has no such limit.
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = 10_000 if hard == resource.RLIM_INFINITY else hard
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, wanted), hard))


def _check_tls(cert: str | None, key: str | None) -> None:
    if not (cert and key):
        raise CommandError("Give both --tls-cert and --tls-key.")
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(cert, key, password="")
    except OSError as error:
        raise CommandError(
            f"{cert} and {key} must be a certificate and its key, in PEM with no password: {error}"
        ) from error


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        raise CommandError(f"Cannot listen on {host}, port {port}: {error}") from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
