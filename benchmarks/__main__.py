"""python -m benchmarks [FAMILY ...] prints each figure beside its target. 1 if one is missed."""

import platform
import sys
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version

from benchmarks.harness import report

FAMILIES = ("lives", "claims", "pensions", "policies", "states", "experience", "workbooks")
PACKAGES = (
    "numpy",
    "open-riskpy",
    "pyliferisk",
    "lifeActuary",
    "actuarialmath",
    "lifelib",
    "actxps",
)


def main(families: list[str]) -> int:
    try:
        versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    except PackageNotFoundError as error:
        sys.exit(f'{error.name} is missing; run: pip install ".[bench]"')
    print(f"Python {platform.python_version()}, {versions}\n")
    modules = [import_module(f"benchmarks.{name}") for name in families or FAMILIES]
    return report(row for module in modules for row in module.rows())


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
