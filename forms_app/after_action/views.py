from typing import Any
from uuid import UUID

from django import forms
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from forms_app.after_action import duty
from forms_app.after_action.content import QUESTIONS, YES_OR_NO, Facts, facts_of
from forms_app.after_action.paper import after_action
from forms_app.models import Report
from forms_app.papers.subject import Subject
from forms_app.responses import pdf
from mci.accounts.models import Account
from mci.accounts.views import signed_in
from mci.incidents.models import Incident
from mci.incidents.plan import Scale, plan

LONGEST_ANSWER = 10_000


class AnswersForm(forms.Form):
    def __init__(self, data: Any, facts: Facts, answers: dict[str, str]) -> None:
        super().__init__(data, initial=answers, label_suffix="")
        for key, question in QUESTIONS.items():
            if key in facts.answers or (
                key == "ambulance_communication" and facts.scale != Scale.SMALL
            ):
                continue
            if key in YES_OR_NO:
                choices = [("", "Choose"), ("Yes", "Yes"), ("No", "No")]
                self.fields[key] = forms.ChoiceField(
                    label=question, choices=choices, required=False
                )
            else:
                box = forms.Textarea({"rows": 2})
                self.fields[key] = forms.CharField(
                    label=question, max_length=LONGEST_ANSWER, required=False, widget=box
                )


@login_required
def write(request: HttpRequest, incident: UUID) -> HttpResponse:
    account, record = signed_in(request), get_object_or_404(Incident, pk=incident)
    row = duty.row_of(record)
    reports = duty.reports_of(record, row)
    report = next((one for one in reports if one.organization == account.organization), None)
    if report is None:
        raise PermissionDenied
    facts = (
        Facts.model_validate(report.facts) if report.facts else facts_of(Subject(account, incident))
    )
    form = AnswersForm(request.POST or None, facts, report.answers)

    autosaving = request.headers.get("Accept") == "application/json"
    too_late = {}
    if form.is_valid():
        # Only what was sent, so that two people on different questions both keep their answers.
        answers = {key: text for key, text in form.cleaned_data.items() if key in request.POST}
        saved = _save(record, account, answers, facts if "submit" in request.POST else None)
        if autosaving:
            return JsonResponse({}, status=200 if saved else 409)
        if saved:
            return redirect(request.path)
        too_late = {QUESTIONS[k]: v for k, v in answers.items() if v != report.answers.get(k, "")}
    if autosaving:
        return JsonResponse(form.errors, status=400)
    context = {
        "report": report,
        "facts": facts,
        "known": [(QUESTIONS[key], text) for key, text in facts.answers.items()],
        "form": form,
        "too_late": too_late,
        "row": row,
        "scale": plan().scales[row.scale].label,
        "due": duty.due_at(row),
    }
    return render(request, "after_action/write.html", context)


@transaction.atomic
def _save(
    incident: Incident, account: Account, answers: dict[str, str], freeze: Facts | None
) -> bool:
    whose: dict[str, Any] = {"incident": incident, "organization": account.organization}
    report, _ = Report.objects.select_for_update().get_or_create(**whose)
    if report.submitted_at:
        return False
    report.answers |= answers
    if freeze:
        report.facts = freeze.model_dump(mode="json")
        report.submitted_at, report.submitted_by = timezone.now(), account
    report.save()
    return True


@login_required
def overview(request: HttpRequest) -> HttpResponse:
    """The reader's own reports, and those that they review."""
    account, now, incidents = signed_in(request), timezone.now(), []
    for incident in duty.recent(Incident.objects.filter(folded_into=None)):
        row = duty.row_of(incident)
        lines = [
            {"report": report, "own": own, "owed": duty.is_owed(report, row)}
            for report in duty.reports_of(incident, row)
            if (own := report.organization == account.organization)
            or duty.reviews(account, row, report.organization)
        ]
        if lines:
            due, scale = duty.due_at(row), plan().scales[row.scale].label
            incidents.append(
                {
                    "id": incident.pk,
                    "row": row,
                    "scale": scale,
                    "due": due,
                    "late": now > due,
                    "lines": lines,
                }
            )
    return render(request, "after_action/overview.html", {"incidents": incidents})


@require_POST
@login_required
def ask_for(request: HttpRequest, incident: UUID, slug: str) -> HttpResponse:
    record = get_object_or_404(Incident, pk=incident)
    row = duty.row_of(record)
    organization = get_object_or_404(duty.took_part(record, row), slug=slug)
    if not duty.reviews(signed_in(request), row, organization):
        raise PermissionDenied
    Report.objects.update_or_create(
        incident=record, organization=organization, defaults={"requested": True}
    )
    return redirect("reports")


@login_required
def submitted(request: HttpRequest, incident: UUID, slug: str) -> HttpResponse:
    """For reviewers, who need not have taken part."""
    account = signed_in(request)
    report = get_object_or_404(Report, incident=incident, organization__slug=slug)
    if not duty.may_read(account, report):
        raise PermissionDenied
    return pdf(after_action(Subject(account, incident, slug)), "after-action", incident)
