"""The sweeps as Celery runs them."""

from uuid import UUID

from celery import shared_task
from django.utils import timezone

from mci.alerts import deliveries
from mci.alerts.deadlines import meet_deadlines
from mci.alerts.models import Pulse
from mci.alerts.timer import guarded


# Each is guarded, since Celery would log a failure's message, which may quote a patient's row.
@shared_task
def sweep() -> None:
    guarded(_sweep)


def _sweep() -> None:
    meet_deadlines()
    for id in deliveries.claim_deliveries():
        # Past its lease, the next sweep hands it out again.
        deliver.apply_async((str(id),), expires=deliveries.LEASE.total_seconds())
    Pulse.objects.update_or_create(pk=1, defaults={"at": timezone.now()})


@shared_task(time_limit=deliveries.LEASE.seconds)
def deliver(id: str) -> None:
    guarded(deliveries.deliver, UUID(id))
