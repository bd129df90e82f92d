"""Shorthand for the tests of the advice."""


def room(scene, **hospitals):
    for slug, (red, yellow, green) in hospitals.items():
        scene.do(
            "report_capacity", hospital=slug.replace("_", "-"), red=red, yellow=yellow, green=green
        )


def add(scene, category, count=1):
    tags = [f"{category[0].upper()}{n}" for n in range(1, count + 1)]
    scene.do("triage_group", tags=tags, category=category)


def advice(scene):
    return scene.api.get(f"{scene.path}advice/").json()


def where(scene):
    return {line["tag"]: line["hospital"] for line in advice(scene)["assignments"]}
