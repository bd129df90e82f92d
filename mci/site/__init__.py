"""The assembled site: settings, routes, the server and the `mci` command."""
