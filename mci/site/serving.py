"""What `mci demo` and `mci serve` share."""

import socket
import ssl
from abc import ABC, abstractmethod
from contextlib import suppress
from typing import Any

import uvicorn
from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import OperationalError, connections

from mci.site.backups import Unusable, upgrade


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
        try:
            if saved := upgrade():
                self.stdout.write(f"The database was upgraded. {saved} has it as it was.")
        except (Unusable, OSError, OperationalError) as error:
            raise CommandError(f"Cannot open the database: {error}") from error
        self.check_data()
        call_command("load_directory", verbosity=0)

        with _listen(host, port) as listener:
            shown = f"[{host}]" if ":" in host else host
            scheme = "https" if tls_cert else "http"
            self.stdout.write(self.prepare(f"{scheme}://{shown}:{listener.getsockname()[1]}/"))
            self.stdout.flush()
            connections.close_all()
            config = uvicorn.Config(
                "mci.site.asgi:application",
                lifespan="on",
                log_config=None,
                access_log=False,
                ws_per_message_deflate=False,  # Compressing for each socket slows fan-out.
                ws_max_size=1024,  # Sockets only send.
                timeout_graceful_shutdown=5,
                ssl_certfile=tls_cert,
                ssl_keyfile=tls_key,
            )
            with suppress(KeyboardInterrupt):
                uvicorn.Server(config).run(sockets=[listener])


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
