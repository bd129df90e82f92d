"""The edge of the system: email, text gateways, chat and webhooks, through Apprise."""

from django.core.exceptions import ValidationError


def validate_address(address: str) -> None:
    import apprise  # Late: it loads a hundred plugins, and most processes send nothing.

    if not apprise.Apprise().add(address):
        raise ValidationError(
            "Apprise does not know this kind of URL. For a webhook, write json:// for http://, "
            "and jsons:// for https://. For email, use mailtos://."
        )


def send(address: str, title: str, body: str) -> bool:
    import apprise

    notifier = apprise.Apprise(address)
    return bool(notifier.notify(title=title, body=body, body_format=apprise.NotifyFormat.TEXT))
