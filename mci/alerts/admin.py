from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest

from mci.accounts.admin import _WithoutGuests
from mci.alerts.models import Channel, Delivery
from mci.alerts.sending import send


@admin.register(Channel)
class ChannelAdmin(_WithoutGuests):
    list_display = ["organization", "name", "active"]  # Not the address: it may hold a password.
    list_select_related = ["organization"]
    search_fields = ["organization__name", "name"]
    actions = ["send_test"]

    @admin.action(description="Send a test message")
    def send_test(self, request: HttpRequest, channels: QuerySet[Channel]) -> None:
        for channel in channels:
            if send(
                channel.address, "Test", "This is a test of incident alerts. Nothing is wrong."
            ):
                messages.success(request, f"Sent to {channel}.")
            else:
                messages.error(request, f"Could not send to {channel}. The server's log says why.")


@admin.register(Delivery)
class DeliveryAdmin(admin.ModelAdmin[Delivery]):
    list_display = ["announcement__created_at", "channel", "announcement", "state", "attempts"]
    list_filter = ["state"]
    list_select_related = ["announcement", "channel__organization"]
    ordering = ["-announcement"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_actions(self, request: HttpRequest) -> dict[str, Any]:
        return {}  # Not by permission: deleting a channel must still take its deliveries.
