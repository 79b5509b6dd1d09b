"""Reads every table of the SOA collection, and counts the outcomes: python -m tools.survey_soa"""

import re
import sys
from collections import Counter

from xlactuary.reading import soa
from xlactuary.udfs import LIFE_QX, LIFE_TABLE

_REFUSALS = {
    "not death rates or yearly improvement": "not mortality (lapses, claims, factors and the like)",
    r"has \d+ parts": "several parts, to be picked with `!n`",
    "values above 1": "numbers alive, not rates",
    "no life table|no rates by age|no ultimate column": "other axes, such as calendar year",
    "groups of several years|is missing|is blank": "ages in groups, or with gaps",
    "yearly rate of fall": "a scale whose values are not yearly rates",
}


def outcome(number: int) -> str:
    """What a user gets from "SOA:number". Anything unforeseen is returned as it is."""
    name = f"SOA:{number}"
    result = LIFE_TABLE(name)
    if isinstance(result, list):
        return "Life table"
    if "is an improvement scale" in result:
        result = LIFE_QX("SULT", 70, 1, "improvement", name, "base_year", 2030, "year", 2040)
        if isinstance(result, float):
            return "Improvement scale"
    kinds = (
        f"Refused: {kind}" for pattern, kind in _REFUSALS.items() if re.search(pattern, result)
    )
    return next(kinds, result)


def survey() -> Counter[str]:
    folder = soa.folder()
    if folder is None:
        sys.exit(soa.HOW_TO_INSTALL)
    return Counter(outcome(entry.number) for entry in soa.catalogue(folder))


def table(counts: Counter[str]) -> str:
    rows = [
        *sorted(counts.items(), key=lambda row: ("Refused" in row[0], -row[1])),
        ("All", counts.total()),
    ]
    return "| Outcome | Tables |\n|---|--:|\n" + "".join(
        f"| {kind} | {n:,} |\n" for kind, n in rows
    )


if __name__ == "__main__":
    print(table(survey()), end="")
