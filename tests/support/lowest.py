"""Prints, as constraints for pip, the lowest version of each dependency that a user may have."""

import re
import tomllib
from pathlib import Path

USERS_EXTRAS = ("cluster", "parquet", "sktime")


def lowest_versions():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    extras = [each for extra in USERS_EXTRAS for each in project["optional-dependencies"][extra]]
    bounds = (re.match(r"([\w-]+)>=([\w.]+)", requirement) for requirement in project["dependencies"] + extras)
    return dict(bound.groups() for bound in bounds if bound)


if __name__ == "__main__":
    for name, version in lowest_versions().items():
        print(f"{name}=={version}")
