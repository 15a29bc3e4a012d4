"""The beginning of an assembler: it knows only `@` with a number."""

import sys
from pathlib import Path

source = Path(sys.argv[1])
with source.with_suffix(".hack").open("w") as out:
    for line in source.read_text().split():
        word = int(line[1:]) if line.startswith("@") else 0
        out.write(f"{word:016b}\n")
