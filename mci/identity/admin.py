from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from mci.identity.models import Access


@admin.register(Access)
class AccessAdmin(admin.ModelAdmin[Access]):
    list_display = ["at", "account", "what", "incident", "people", "query"]
    list_filter = ["what"]
    list_select_related = ["account", "incident"]
    search_fields = ["account__username"]

    def people(self, access: Access) -> int:
        return len(access.tags)

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_change_permission = has_delete_permission = has_add_permission
