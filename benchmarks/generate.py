"""Writes a generated university as a term folder. At scale 1 it has 40,000 meetings and 200,000 students.

python benchmarks/generate.py 0.1 folder
"""

import argparse
import json
from dataclasses import asdict, replace
from pathlib import Path

from ttdb.exporters import write_term
from ttdb.sample import UNIVERSITY, generate


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scale", type=float)
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    counts = {name: count for name, count in asdict(UNIVERSITY).items() if isinstance(count, int)}
    size = replace(
        UNIVERSITY, **{name: max(1, round(count * options.scale)) for name, count in counts.items()}
    )
    write_term(generate(size).term, options.folder)
    print(json.dumps(asdict(size)))


if __name__ == "__main__":
    main()
