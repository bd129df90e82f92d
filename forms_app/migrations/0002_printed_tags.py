from django.apps.registry import Apps
from django.conf import settings
from django.db import migrations, models

MOST_IN_ONE_PRINTING = 1800


def skip_what_may_be_printed(apps: Apps, schema_editor: object) -> None:
    """Earlier releases kept no count, and began every printing at 1."""
    if apps.get_model(settings.AUTH_USER_MODEL).objects.exists():
        printed = apps.get_model("forms_app", "PrintedTags")
        printed.objects.create(pk=1, runs=[[1, MOST_IN_ONE_PRINTING]])


class Migration(migrations.Migration):
    dependencies = [
        ("forms_app", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="PrintedTags",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("runs", models.JSONField(default=list)),
            ],
        ),
        migrations.RunPython(skip_what_may_be_printed, migrations.RunPython.noop),
    ]
