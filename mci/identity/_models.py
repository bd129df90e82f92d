"""The search's index, and inquiries. Both hold names, so the purge removes both."""

from django.db import models

from hospitals.models import Organization
from mci.accounts.models import Account
from mci.incidents.models import Incident


class Bookmark(models.Model):
    """How far the index has followed one incident's log."""

    # No constraint: checking one would make the index and commands wait for each other's locks.
    incident = models.OneToOneField(
        Incident, models.DO_NOTHING, primary_key=True, db_constraint=False, related_name="bookmark"
    )
    seq = models.PositiveIntegerField(default=0)
    revision = models.PositiveIntegerField(default=0)  # Rises whenever a card changes.

    def __str__(self) -> str:
        return f"{self.pk} at {self.seq}"


class Person(models.Model):
    bookmark = models.ForeignKey(Bookmark, models.PROTECT, related_name="+", db_index=False)
    tag = models.CharField(max_length=100)
    drill = models.BooleanField()
    first_seen_at = models.DateTimeField()
    card = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["bookmark", "tag"], name="one_card_per_tag")]

    def __str__(self) -> str:
        return self.tag


class Term(models.Model):
    """A key that finds a person."""

    key = models.CharField(max_length=200)
    drill = models.BooleanField()
    person = models.ForeignKey(Person, models.CASCADE, related_name="+")

    class Meta:
        # In the order in which they are wanted, so that a common key is read only in part.
        indexes = [models.Index(fields=["key", "drill", "-person"], name="terms_by_key")]

    def __str__(self) -> str:
        return f"Term {self.pk}"


class Inquiry(models.Model):
    """Someone was asked for and not found."""

    id = models.UUIDField(primary_key=True)  # Made by the client, so a double tap opens one.
    organization = models.ForeignKey(Organization, models.PROTECT, related_name="+")
    account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    opened_at = models.DateTimeField(auto_now_add=True)
    closed_at = models.DateTimeField(null=True)
    drill = models.BooleanField(default=False)

    words = models.CharField(max_length=300, blank=True)
    date_of_birth = models.DateField(null=True)
    asker = models.CharField(max_length=300, blank=True)
    contact = models.CharField(max_length=300, blank=True)

    revision = models.BigIntegerField(null=True)  # Of the index, when `likely` was worked out.
    likely = models.JSONField(default=list)
    seen = models.JSONField(default=list)

    class Meta:
        ordering = ["opened_at"]

    def __str__(self) -> str:
        return str(self.id)
