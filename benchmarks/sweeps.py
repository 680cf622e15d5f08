"""How often the automatic forecast is sensible on simulated series that tempt it to be sure and wrong.

    python -m benchmarks.sweeps [--count 400]

The tests run the first few of each kind.
"""

import argparse

from benchmarks.report import print_table
from tests.support.temptations import KINDS, share_sensible


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=400, help="series of each kind")
    count = parser.parse_args().count
    rows = ([name.replace("_", " "), f"{share_sensible(name, count):.1%}"] for name in KINDS)
    print_table([f"{count} series with", "Sensible"], rows)


if __name__ == "__main__":
    main()
