"""The plans that there are: the shipped examples, and agencies' copies of them."""

import re
from functools import cache, lru_cache
from itertools import count
from typing import Any

import yaml
from django.conf import settings
from django.db import transaction

from dispatch.models import Choice, OwnPlan
from dispatch.plans import Plan
from hospitals.models import Organization
from mci.incidents.inputs import Rejected, parse

LONGEST = 200_000


class _Loader(yaml.SafeLoader):
    """Refuses what YAML allows but an editor cannot have meant, or that could swell in memory."""

    def compose_node(self, parent: Any, index: Any) -> Any:
        if self.check_event(yaml.AliasEvent):
            raise _fault("Write the value out: * is not allowed", self.get_mark())
        return super().compose_node(parent, index)

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise _fault(f"{key.value} is there twice", key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def _fault(problem: str, mark: yaml.Mark) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=mark)


@lru_cache(maxsize=50)
def read_plan(text: str) -> Plan:
    if len(text) > LONGEST:
        raise Rejected("invalid", f"A plan has at most {LONGEST:,} characters")
    try:
        data = yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as fault:
        line = fault.problem_mark.line + 1 if fault.problem_mark else 1
        raise Rejected("invalid", f"Line {line}: {fault.problem}") from None
    except (yaml.YAMLError, ValueError, LookupError, AttributeError, RecursionError) as fault:
        raise Rejected("invalid", f"This is not plain YAML: {fault}") from None
    return parse(Plan, data)


@cache
def examples() -> dict[str, str]:
    """Each one's text."""
    files = sorted((settings.RESOURCES / "fixtures/dispatch").glob("*.yaml"))
    return {file.stem: file.read_text("utf-8") for file in files}


def text_of(slug: str, reader: Organization | None = None) -> str:
    """An example's, or one of the reader's own."""
    if text := examples().get(slug):
        return text
    if own := OwnPlan.objects.filter(slug=slug, organization=reader).first():
        return own.text
    raise Rejected("not_found", f"There is no such plan. The examples are {', '.join(examples())}.")


def find(slug: str, reader: Organization | None = None) -> Plan:
    return read_plan(text_of(slug, reader))


def offered_to(organization: Organization) -> dict[str, Plan]:
    own = dict(OwnPlan.objects.filter(organization=organization).values_list("slug", "text"))
    return {slug: read_plan(text) for slug, text in (own | examples()).items()}


def chosen_by(organization: Organization) -> str | None:
    return Choice.objects.filter(organization=organization).values_list("plan", flat=True).first()


def choose(organization: Organization, slug: str) -> None:
    if slug not in offered_to(organization):
        raise Rejected("not_found", "Choose an example, or one of your own plans.")
    Choice.objects.update_or_create(organization=organization, defaults={"plan": slug})


@transaction.atomic
def copy(organization: Organization, slug: str) -> OwnPlan:
    Organization.objects.select_for_update().get(pk=organization.pk)  # A double click takes turns.
    taken = {*examples(), *OwnPlan.objects.values_list("slug", flat=True)}
    name = next(name for n in count(1) if (name := f"{organization.slug}-{n}") not in taken)
    text = re.sub(
        r"^title: (?=\w.{0,80}$)",
        "title: Copy of ",
        text_of(slug, organization),
        flags=re.MULTILINE,
    )
    return OwnPlan.objects.create(organization=organization, slug=name, text=text)
