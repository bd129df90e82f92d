from django.urls import path

from mci.imports.region import DirectoryImport, UserImport
from mci.imports.rolls import CensusImport, RosterImport
from mci.imports.views import import_for_region, import_roll

urlpatterns = [
    path("roster/<uuid:incident>/", import_roll, {"kind": RosterImport}),
    path("census/<uuid:incident>/", import_roll, {"kind": CensusImport}),
    path("users/", import_for_region, {"kind": UserImport}, name="import-users"),
    path("directory/", import_for_region, {"kind": DirectoryImport}, name="import-directory"),
]
