from uuid import uuid4

from django.db import models
from django.urls import reverse

from mci.accounts.models import Account


class Drill(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid4)  # Its incident's too.
    started_by = models.ForeignKey(Account, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    scenario = models.JSONField()  # A copy, so that editing the file changes no drill.
    seed = models.PositiveIntegerField()
    cast = models.JSONField()

    speed = models.FloatField(default=1)
    paused = models.BooleanField(default=False)
    finished = models.BooleanField(default=False)
    from_terminal = models.BooleanField(default=False)  # `mci drill` plays it, and no server does.
    ticked_at = models.DateTimeField(null=True)
    playing_until = models.DateTimeField(null=True)  # Some process has it until then.
    memory = models.JSONField(default=dict)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return str(self.scenario["title"])

    def get_absolute_url(self) -> str:
        return reverse("drill", args=[self.pk])
