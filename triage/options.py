from triage.values import Input


class Options(Input):
    """The rulings that a medical director may set otherwise."""

    # Some START cards print "30 or more" where the published method has "over 30".
    start_red_at_30: bool = False
    # The plan prints 90 for children too; Illinois' rule (77 Ill. Adm. Code 515) has 80.
    child_hypotension_bp: int = 90
