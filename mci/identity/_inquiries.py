"""Someone who was not found is looked for again whenever the index changes."""

from datetime import date, datetime
from uuid import UUID, uuid4

from django.db.models import QuerySet
from django.utils import timezone
from pydantic import Field

from mci.accounts.models import Account
from mci.identity._asking import Asked
from mci.identity._index import catch_up, revision
from mci.identity._models import Inquiry
from mci.identity._ranking import Ranked, rank
from mci.identity.models import Access
from mci.identity.search import Match, Query, _log, _read, _require_grant
from mci.incidents.inputs import Line, Rejected, invalid
from triage.values import Output, YesNo


class NewInquiry(Query):
    id: UUID = Field(default_factory=uuid4, description="Sent again, it opens no second inquiry.")
    asker: Line = ""
    contact: Line = ""
    drill: YesNo = False  # It is matched with drills alone, or else with real incidents alone.


class OpenInquiry(Output):
    id: UUID
    words: str
    date_of_birth: date | None
    asker: str
    contact: str
    drill: bool
    opened_at: datetime
    likely_matches: int
    unseen_matches: int


class OpenInquiries(Output):
    inquiries: list[OpenInquiry]


class InquiryNews(Output):
    with_unseen_match: int


class InquiryMatches(Output):
    inquiry: OpenInquiry
    matches: list[Match]
    more: bool


def open_inquiry(account: Account, new: NewInquiry) -> InquiryMatches:
    """It answers with the matches, since one may have been entered since the search."""
    _require_grant(account)
    if not can_be_kept(new):
        raise invalid("words", "Add a name, an age, or something that sets this person apart")
    given = new.model_dump(exclude={"id"}) | {"organization_id": account.organization_id}
    kept, _ = Inquiry.objects.get_or_create(id=new.id, defaults={**given, "account": account})
    if any(getattr(kept, name) != value for name, value in given.items()):
        raise Rejected("id_reused", "id: This id already belongs to a different inquiry.")
    return show_matches(account, kept.pk)


def can_be_kept(query: Query) -> bool:
    return not Asked(query.words, query.date_of_birth).is_empty


def show_matches(account: Account, id: UUID) -> InquiryMatches:
    """After this they count as seen, by the whole desk."""
    if not (inquiry := _open_at_the_desk(account).filter(pk=id).first()):
        raise Rejected("not_found", "That inquiry is not open at your organization.")
    catch_up()
    asked, ranked, more = _look_again(inquiry, revision())
    matches = _read(asked, ranked)
    _log(account, "inquiry", asked, matches)
    inquiry.seen = sorted({*inquiry.seen, *inquiry.likely})
    Inquiry.objects.filter(pk=id).update(seen=inquiry.seen)
    return InquiryMatches(inquiry=_shown(inquiry), matches=matches, more=more)


def close_inquiry(account: Account, id: UUID, *, undo: bool = False) -> None:
    _require_grant(account)
    ours = Inquiry.objects.filter(organization=account.organization, pk=id)
    if not ours.exists():
        raise Rejected("not_found", "Your organization has no such inquiry.")
    if ours.filter(closed_at__isnull=not undo).update(closed_at=None if undo else timezone.now()):
        Access.objects.create(account=account, what=f"inquiry {'reopened' if undo else 'closed'}")


def list_inquiries(account: Account) -> list[OpenInquiry]:
    """Those with news first, and then the longest waiting."""
    shown = [_shown(inquiry) for inquiry in _up_to_date(account)]
    if shown:
        Access.objects.create(account=account, what="inquiries")
    return sorted(shown, key=lambda one: not one.unseen_matches)


def news_for(account: Account) -> InquiryNews:
    """It gives away no name, so it is not logged."""
    unseen = (_shown(inquiry).unseen_matches for inquiry in _up_to_date(account))
    return InquiryNews(with_unseen_match=sum(map(bool, unseen)))


def _open_at_the_desk(account: Account) -> QuerySet[Inquiry]:
    _require_grant(account)
    return Inquiry.objects.filter(organization=account.organization, closed_at=None)


def _up_to_date(account: Account) -> list[Inquiry]:
    if inquiries := list(_open_at_the_desk(account)):
        catch_up()
        now = revision()
        stale = [inquiry for inquiry in inquiries if inquiry.revision != now]
        for inquiry in stale:
            _look_again(inquiry, now)
        Inquiry.objects.bulk_update(stale, ["likely", "revision"])
    return inquiries


def _look_again(inquiry: Inquiry, now: int) -> tuple[Asked, list[Ranked], bool]:
    asked = Asked(inquiry.words, inquiry.date_of_birth)
    ranked, more = rank(asked, drill=inquiry.drill)
    # With its strength, so that a match that has become surer is news again.
    inquiry.likely = [
        f"{incident} {tag} {fit.strength}"
        for (incident, tag), _, fit in ranked
        if fit.strength != "weak" or fit.complete
    ]
    inquiry.revision = now
    return asked, ranked, more


def _shown(inquiry: Inquiry) -> OpenInquiry:
    counts = {
        "likely_matches": len(inquiry.likely),
        "unseen_matches": len({*inquiry.likely} - {*inquiry.seen}),
    }
    stored = {name: getattr(inquiry, name) for name in OpenInquiry.model_fields.keys() - counts}
    return OpenInquiry(**stored, **counts)
