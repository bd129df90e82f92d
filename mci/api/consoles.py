"""A hospital's own standing, which belongs to no incident."""

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from hospitals.models import Hospital
from mci.accounts.models import Role
from mci.alerts.models import Console
from mci.api.views import answers, caller, respond
from mci.incidents.inputs import Rejected, parse
from mci.incidents.wake import FEED, wake
from triage.values import Input, YesNo


class Attendance(Input):
    audible: YesNo


class AttendanceView(APIView):
    @extend_schema(request=Attendance, responses=answers(Attendance))
    def put(self, request: Request) -> Response:
        """Say that the caller's console is open, and whether its sound is on."""
        account, now = caller(request), timezone.now()
        if account.role not in (Role.ECRN, Role.RHCC):
            raise Rejected("forbidden", "Only a hospital or the RHCC has a console.")
        attendance = parse(Attendance, request.data)
        seen = {"open_at": now, **({"audible_at": now} if attendance.audible else {})}
        Console.objects.update_or_create(organization=account.organization, defaults=seen)
        return respond(attendance)


class Bypass(Input):
    on_bypass: YesNo


class BypassView(APIView):
    @extend_schema(request=Bypass, responses=answers(Bypass))
    def put(self, request: Request, slug: str) -> Response:
        """Go on or off bypass. It counts only in routine and small scale incidents."""
        account = caller(request)
        own = account.role == Role.ECRN and account.organization.slug == slug
        if not own and account.role != Role.RHCC:
            raise Rejected("forbidden", "Only that hospital or the RHCC may set its bypass.")
        bypass = parse(Bypass, request.data)
        if not Hospital.objects.filter(slug=slug).update(on_bypass=bypass.on_bypass):
            raise NotFound(f"There is no hospital {slug!r} in the directory.")
        wake(FEED)
        return respond(bypass)
