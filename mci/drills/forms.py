from secrets import randbelow
from typing import Any

from django import forms

from hospitals.models import Hospital
from mci.accounts.models import Account, Role
from mci.drills.actors import Cast
from mci.drills.engine import FASTEST, create_drill
from mci.drills.models import Drill
from mci.drills.scenarios import Scenario

SPEEDS = [
    (1, "Real time"),
    *((times, f"{times} times as fast") for times in (2, 5, 10, 20, FASTEST)),
]


class SpeedForm(forms.Form):
    speed = forms.TypedChoiceField(choices=SPEEDS, coerce=int, initial=1)


class StartForm(SpeedForm):
    scenario = forms.ChoiceField()
    seed = forms.IntegerField(min_value=0, max_value=999_999, initial=lambda: randbelow(1000))
    triage = forms.BooleanField(required=False, label="Triage, from the printed cards")
    transport = forms.BooleanField(required=False, label="Transport and field command")
    lead_hospital = forms.ModelChoiceField(
        Hospital.objects.filter(active=True),
        required=False,
        empty_label="As the plan says",
        to_field_name="slug",
    )
    hospitals = forms.ModelMultipleChoiceField(
        Hospital.objects.filter(active=True),
        required=False,
        to_field_name="slug",
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, data: Any, *, account: Account, scenarios: dict[str, Scenario]) -> None:
        # Set up for one person to train alone, in their own part.
        own = [account.organization.slug] if account.role == Role.ECRN else []
        initial = {
            "transport": account.role == Role.FIELD,
            "hospitals": own,
            "lead_hospital": own and own[0],
        }
        super().__init__(data, initial=initial)
        self.account, self.scenarios = account, scenarios
        self.fields["scenario"] = forms.ChoiceField(choices=[(name, name) for name in scenarios])

    def start(self) -> Drill:
        given = self.cleaned_data
        cast = Cast(
            triage=given["triage"],
            transport=given["transport"],
            hospitals=[hospital.slug for hospital in given["hospitals"]],
            lead_hospital=given["lead_hospital"] and given["lead_hospital"].slug,
            crew=self.account.organization.slug if self.account.role == Role.FIELD else None,
        )
        scenario = self.scenarios[given["scenario"]]
        return create_drill(
            scenario=scenario, seed=given["seed"], cast=cast, speed=given["speed"], by=self.account
        )
