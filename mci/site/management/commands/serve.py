from django.conf import settings
from django.core.management.base import CommandError, CommandParser

from mci.accounts.demo import holds_demo_data
from mci.accounts.models import Account
from mci.site.serving import ServingCommand


class Command(ServingCommand):
    help = "Serve the real thing."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 serves other devices too.")
        parser.add_argument("--tls-cert", metavar="PEM", help="Serve HTTPS, with this certificate.")
        parser.add_argument("--tls-key", metavar="PEM", help="The certificate's key.")

    def check_data(self) -> None:
        if holds_demo_data():
            raise CommandError(
                "This database holds demo data, whose accounts share a known password. "
                "Use another --data DIR or DATABASE_URL."
            )

    def prepare(self, url: str) -> str:
        lines = [f"Serving at {url}"]
        if not Account.objects.people().exists():
            lines.append(
                f"Nobody can sign in yet. Run: mci createsuperuser --data {settings.MCI_DATA}"
            )
        return "\n".join(lines)
