"""Incidents: commands come in by one door, join a log, and change the board.

A write passes through these modules, in this order:

1. `door` locks the incident, and gives each command of a batch its own result.
2. `commands` reads the JSON into a typed input, using the kinds of value in `inputs`.
3. `recording` spots a repeat, corrects the time (`clock`) and checks the author (`permissions`).
4. The command's handler, in `commands`, notes facts on an `entry`. It changes no row itself.
5. `appending` has `board.draft` recompute each row that has a new fact, adds the warnings in
   `consequences`, and saves the event.
6. `wake` tells the sockets once the transaction has committed.

`reading` is the way out: snapshots, events and the list of open incidents.

To "fold" is to join two records of one incident (`commands.folding`, `_carrying`). Only three
names, which programs may already call, use the word for recomputing: `Draft.fold`, `fold_patient`
and `mci.identity.reading.fold_identities`.
"""
