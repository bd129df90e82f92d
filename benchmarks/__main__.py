"""`make bench`, or `make bench ARGS="planning policies"` for some of them."""

import importlib
import sys

from benchmarks.setup import in_fresh_installation

NAMES = [
    "fan_out",
    "commands",
    "printing",
    "name_search",
    "planning",
    "patient_list",
    "policies",
    "imports",
]

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"No benchmark is called {', '.join(unknown)}. There are: {', '.join(NAMES)}.")
    in_fresh_installation()
    held = [importlib.import_module(f"benchmarks.{name}").main() for name in sys.argv[1:] or NAMES]
    sys.exit(not all(held))
