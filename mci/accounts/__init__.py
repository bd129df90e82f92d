"""Who may sign in: each account has one organization and one role."""
