from typing import Any

from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.models import Group
from django.db.models import QuerySet
from django.http import HttpRequest

from hospitals.models import Kind, Organization
from mci.accounts.models import Account, Authenticator, Token

admin.site.unregister(Group)

GRANTS: Any = ("May also", {"fields": ["reads_names", "searches_names", "ems_coordinator"]})


class _WithoutGuests(admin.ModelAdmin[Any]):
    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.related_model is Organization:
            kwargs["queryset"] = Organization.objects.exclude(kind=Kind.GUEST)
        return super().formfield_for_foreignkey(db_field, request, **kwargs)


@admin.register(Account)
class AccountAdmin(_WithoutGuests, UserAdmin):  # type: ignore[type-arg]
    fieldsets = [
        (None, {"fields": ["username", "password", "organization", "role", "is_active"]}),
        GRANTS,
    ]
    add_fieldsets = [
        (None, {"fields": ["username", "organization", "role", "password1", "password2"]}),
        GRANTS,
    ]
    list_display = ["username", "organization", "role", "is_active", "last_login"]
    list_filter = ["role", "is_active"]
    search_fields = ["username", "organization__name"]
    filter_horizontal = []

    def get_queryset(self, request: HttpRequest) -> QuerySet[Account]:
        return Account.objects.people()

    def save_model(self, request: HttpRequest, obj: Account, form: Any, change: bool) -> None:
        if "is_active" in form.changed_data and not obj.is_active:
            # Or making it active again would bring every old session and token back.
            obj.set_unusable_password()
            obj.tokens.all().delete()
            self.message_user(request, "Its password and tokens are gone too.")
        super().save_model(request, obj, form, change)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Authenticator)
class AuthenticatorAdmin(admin.ModelAdmin[Authenticator]):
    """Only to delete one that is lost. An account adds its own."""

    readonly_fields = ["account"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False


@admin.register(Token)
class TokenAdmin(admin.ModelAdmin[Token]):
    list_display = ["account", "created_at"]
    readonly_fields = ["account", "created_at"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Token]:
        return Token.objects.filter(account__guest_of=None)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False
