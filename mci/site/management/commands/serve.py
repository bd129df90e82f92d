from django.conf import settings
from django.core.management.base import CommandParser

from mci.accounts.models import Account
from mci.site.serving import ServingCommand
from mci.site.starting import refuse_demo_data


class Command(ServingCommand):
    help = "Serve the real thing."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 serves other devices too.")
        parser.add_argument("--tls-cert", metavar="PEM", help="Serve HTTPS, with this certificate.")
        parser.add_argument("--tls-key", metavar="PEM", help="The certificate's key.")

    def check_data(self) -> None:
        refuse_demo_data()

    def prepare(self, url: str) -> str:
        lines = [f"Serving at {url}"]
        if not Account.objects.people().exists():
            lines.append(f"Nobody can sign in yet. Run: mci setup --data {settings.MCI_DATA}")
        return "\n".join(lines)
