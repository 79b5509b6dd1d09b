"""A known table, written in random layouts, is read as that table or refused: never as another."""

import itertools
import random
from pathlib import Path

from pytest import approx

from tests import reference as ref
from tests.helpers import column, flat
from xlactuary.udfs import LIFE_QX, TABLE_READ

LAYOUTS = 400
RATES = {"M": ref.MEN, "F": ref.WOMEN}
#: Age, the sexes, the column of sexes, then q, p, l, d and e; and how "per 1000" is said.
LANGUAGES = [
    ("Age", "Male", "Female", "Sex", "qx", "px", "lx", "dx", "ex", "per 1000"),
    ("x", "Men", "Women", "Gender", "Probability of dying", "Probability of surviving", "Number surviving", "Number dying", "Life expectancy", "(‰)"),
    ("Alter", "Männer", "Frauen", "Geschlecht", "Sterbewahrscheinlichkeit", "Überlebenswahrscheinlichkeit", "Überlebende", "Gestorbene", "Lebenserwartung", "in Promille"),
    ("Âge", "Hommes", "Femmes", "Sexe", "Quotient de mortalité", "Probabilité de survie", "Survivants", "Décès", "Espérance de vie", "pour 1 000"),
    ("Edad", "Hombres", "Mujeres", "Sexo", "Probabilidad de muerte", "Probabilidad de supervivencia", "Supervivientes", "Defunciones", "Esperanza de vida", "(por mil)"),
    ("Wiek", "Mężczyźni", "Kobiety", "Płeć", "q(x)", "p(x)", "l(x)", "d(x)", "e(x)", "x 1000"),
    ("Ikä", "Miehet", "Naiset", "Sukupuoli", "Kuolemanvaara", "Eloonjäänti", "Elossa", "Kuolleet", "Elinajanodote", "‰"),
]  # fmt: skip
TITLES = ["Table 3. Complete life table 2009", "Interest 4%", "Radix 100,000", "Loaded by 0%"]


def measures(rates):
    lives = list(itertools.accumulate(rates, lambda alive, q: alive * (1 - q), initial=1e5))
    return {
        "q": rates,
        "p": [1 - q for q in rates],
        "l": lives[:-1],
        "d": [round(a - b) for a, b in itertools.pairwise(lives)],
        "e": [round(sum(lives[x + 1 :]) / lives[x] + 0.5, 2) for x in range(len(rates))],
    }


def plain_table(dice, words, ages):
    """Both sexes: side by side, under each other, or in one list."""
    kinds = [dice.choice("qqqpl"), *dice.sample("qplde", dice.randrange(4))]
    kinds = dice.sample(sorted(set(kinds)), len(set(kinds)))
    unit = dice.choice([1, 1, 1000])
    headers = [
        words[4 + "qplde".index(k)] + f" {words[9]}" * (k == "q" and unit > 1) for k in kinds
    ]
    sexes, names = dice.sample("MF", 2), {"M": words[1], "F": words[2]}

    def cells(sex, x):
        first, last = spans[sex]
        return [
            every[sex][k][x] * (unit if k == "q" else 1) if first <= x <= last else None
            for k in kinds
        ]

    every = {sex: measures(RATES[sex]) for sex in sexes}
    spans = {sex: (dice.choice([0, 0, 35]), dice.choice([100, 100, 75])) for sex in sexes}
    shape = dice.choice(["spanned", "suffixed", "stacked", "long", "interleaved", "two ages"])
    if shape == "stacked":
        blocks = [
            [[names[s]], [words[0], *headers], *([x, *cells(s, x)] for x in ages), []]
            for s in sexes
        ]
        return blocks[0] + blocks[1]
    if shape in ("long", "interleaved"):
        pairs = sorted(itertools.product(sexes, ages), key=lambda pair: shape != "long" and pair[1])
        return [
            ["Year", words[3], words[0], *headers],
            *([2009, names[s], x, *cells(s, x)] for s, x in pairs),
        ]
    if shape == "two ages":
        top = [cell for s in sexes for cell in (names[s], *[None] * len(kinds))]
        return [
            top,
            [words[0], *headers] * 2,
            *([c for s in sexes for c in (x, *cells(s, x))] for x in ages),
        ]
    body = [[x, *cells(sexes[0], x), *cells(sexes[1], x)] for x in ages]
    if shape == "suffixed":
        return [[words[0], *(f"{header} {names[s]}" for s in sexes for header in headers)], *body]
    centre = dice.randrange(len(kinds))
    top = [names[s] if place == centre else None for s in sexes for place in range(len(kinds))]
    return [[None, *top], [words[0], *headers * 2], *body]


def select_rate(issue, year):
    return ref.MEN[issue + year] * (0.5, 0.8, 1)[min(year, 2)]


def select_table(dice, words, ages):
    """Selection from the first age to 70, with some sign of what the rows are, or with none."""
    by_issue, sign = (
        dice.random() < 0.5,
        dice.choice(["symbols", "title", "ages", "blanks", "none"]),
    )
    headers = ["Duration 0", "Duration 1", "Durations 2+"] if sign != "none" else [0, 1, 2]
    if sign == "symbols":
        headers = ["q[x]", "q[x]+1", "qx+2"] if by_issue else ["q[x]", "q[x-1]+1", "qx"]
    title = [["Values of q[x]+t" if by_issue else "Values of q[x-t]+t"]] * (sign == "title")
    age = ("Issue age" if by_issue else "Attained age") if sign == "ages" else words[0]

    def cell(x, year):
        issue = x if by_issue else x - year
        is_blank = sign == "blanks" and year < 2 and not ages[0] <= issue <= 70
        return None if is_blank or not 0 <= issue <= 100 - year else select_rate(issue, year)

    return [
        *title,
        [age, *headers],
        *([x, *(cell(x, d) for d in range(3))] for x in ages if x < 98),
    ]


def dressed(dice, rows):
    """With titles, notes, margins, and numbers as text."""
    rows = (
        [[title] for title in dice.sample(TITLES, dice.randrange(3))]
        + [[]] * dice.randrange(2)
        + rows
    )
    rows += [[], ["Source: made up", 2010]] * dice.randrange(2)
    width, margin, as_text = max(map(len, rows)), dice.randrange(2), dice.random() < 0.25

    def typed(cell):
        return f"{cell:.12g}".replace(".", ",") if as_text and isinstance(cell, float) else cell

    return [[None] * margin + [typed(c) for c in row] + [None] * (width - len(row)) for row in rows]


def outcomes():
    for seed in range(LAYOUTS):
        dice = random.Random(seed)
        words, ages = dice.choice(LANGUAGES), range(dice.choice([0, 20]), dice.choice([81, 101]))
        if seed % 4:
            grid, sex = dressed(dice, plain_table(dice, words, ages)), dice.choice("MF")
            asked, options = (column([40, 55, 70]), 1), ("sex", sex)
            expected = [RATES[sex][x] for x in (40, 55, 70)]
        else:
            grid = dressed(dice, select_table(dice, words, ages))
            asked, options = (column([50, 51, 52]), 1), ("duration", column([0, 1, 2]))
            expected = [select_rate(50, year) for year in range(3)]
        for table in (grid, TABLE_READ(grid)):
            yield seed, flat(LIFE_QX(table, *asked, *options)), expected


def test_the_table_or_an_error():
    refused = set()
    for seed, found, expected in outcomes():
        if isinstance(found[0], str):
            assert "unexpectedly" not in found[0], seed
            refused.add(seed)
        else:
            assert found == approx(expected, rel=1e-6), seed
    manual = (Path(__file__).parents[2] / "docs" / "reading.md").read_text("utf-8")
    assert f"{len(refused)} of {LAYOUTS} are refused" in manual
