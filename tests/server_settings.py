"""The real settings, for servers that many tests sign in to. A real password hash takes 0.3 s."""

from mci.site.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
