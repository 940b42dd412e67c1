"""Checks that each folder of src/ includes only from the folders below it."""
import re
import sys
from pathlib import Path

# From the bottom up.
LIBRARY = ["base", "codec", "crypto", "key", "rules", "recipient", "message", "inspect", "armor"]
# These see the library through its public headers alone.
OUTSIDE = {"pki": {"pki"}, "testkit": {"testkit"}, "cli": {"cli", "testkit"}}


def main() -> int:
    faults = 0
    for path in sorted(Path("src").rglob("*.[ch]")):
        folder = path.parts[1]
        allowed = OUTSIDE.get(folder) or set(LIBRARY[: LIBRARY.index(folder) + 1])
        for used in re.findall(r'^#include "(\w+)/', path.read_text(encoding="utf-8"), re.MULTILINE):
            if used not in allowed:
                print(f"{path}: {folder}/ may not include from {used}/")
                faults += 1
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
