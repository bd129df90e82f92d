from datetime import date
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils import timezone

from dispatch.catalog import read_plan
from dispatch.engine import unserved_code
from dispatch.models import CaseReview, Dispatcher
from mci.accounts.models import Role
from mci.incidents.inputs import Rejected


class DayField(forms.DateField):
    default_validators = [MinValueValidator(date(1990, 1, 1)), MaxValueValidator(date(2200, 1, 1))]
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")


class HoursField(forms.FloatField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=0, max_value=10_000, **options)


class PlanForm(forms.Form):
    text = forms.CharField(strip=False, widget=forms.Textarea({"spellcheck": "false", "rows": 28}))
    version = forms.IntegerField(min_value=0, max_value=2**31 - 2, widget=forms.HiddenInput)

    def clean_text(self) -> str:
        text: str = self.cleaned_data["text"].replace("\r\n", "\n")
        try:
            if code := unserved_code(read_plan(text)):
                raise forms.ValidationError(f"No rule gives {code} a response.")
        except Rejected as fault:
            raise forms.ValidationError(fault.detail) from fault
        return text


class MonthForm(forms.Form):
    month = DayField(input_formats=["%Y-%m"], widget=forms.DateInput({"type": "month"}, "%Y-%m"))


class DispatcherForm(forms.ModelForm[Dispatcher]):
    class Meta:
        model = Dispatcher
        fields = [
            *("name", "account", "certificate_expires", "local_expires", "cpr_expires"),
            *("protocol_hours", "practical_hours", "practical_calls", "education_hours"),
            *("recertified", "by_challenge", "active"),
        ]
        field_classes = {
            **dict.fromkeys(["certificate_expires", "local_expires", "cpr_expires"], DayField),
            **dict.fromkeys(["protocol_hours", "practical_hours", "education_hours"], HoursField),
        }

    def __init__(self, data: Any, *, instance: Dispatcher) -> None:
        super().__init__(data, instance=instance)
        accounts: Any = self.fields["account"]
        accounts.queryset = instance.organization.accounts.filter(role=Role.DISPATCHER)

    def clean(self) -> None:
        # Or the old tick would give the new certificate a grace that nobody has earned.
        renewed = self.instance.pk and "certificate_expires" in self.changed_data
        if renewed and "recertified" not in self.changed_data:
            self.cleaned_data["recertified"] = False


class ReviewForm(forms.ModelForm[CaseReview]):
    class Meta:
        model = CaseReview
        fields = ["case", "on"]
        field_classes = {"on": DayField}

    def clean_on(self) -> date:
        on: date = self.cleaned_data["on"]
        if on > timezone.localdate():
            raise forms.ValidationError("That day has not come yet.")
        return on
