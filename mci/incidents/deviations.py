"""The warnings that mean a plan rule was broken, in words."""

DEVIATIONS = {
    "over_capacity": "Sent beyond a hospital's capability",
    "over_two_patient_limit": "Over the small scale limit",
    "triage_conflict": "Conflicting colors",
    "tag_reused": "A tag used after it had left",
    "similar_tag": "A tag that looked like another",
    "lowered_by_sort": "Lowered by the sort, unconfirmed",
    "urgent_release": "A red or yellow released on scene",
    "patients_on_scene": "All Clear with patients on scene",
    "inactive_hospital": "A closed hospital named",
    "against_bus_policy": "A child released against the bus policy",
    "already_accounted_for": "A child released who had already left",
    "not_triaged": "An evacuee moved before START",
}
