from django.db import models

from mci.accounts.models import Account
from mci.identity import _models  # noqa: F401  Django finds models through this module.
from mci.incidents.models import Incident


class Access(models.Model):
    """One read of names. It is written before they are handed over."""

    at = models.DateTimeField(auto_now_add=True, db_index=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    what = models.CharField(max_length=40)  # The screen, a search, or a form or file by name.
    incident = models.ForeignKey(Incident, models.PROTECT, null=True, related_name="+")
    tags = models.JSONField(default=list)
    query = models.CharField(max_length=400, blank=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = "read of names"
        verbose_name_plural = "reads of names"

    def __str__(self) -> str:
        return f"{self.account}: {self.what}"
