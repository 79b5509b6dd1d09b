"""What a column's header says: its quantity, its unit, and whose it is."""

import re
import unicodedata
from typing import NamedTuple

from xlactuary.reading.cells import Cell, is_blank, is_number

_AGE = re.compile(
    r"(attained |issue |exact |current |entry |select |vollendetes )?"
    r"(ages?|x|y|alter|altersjahr|wiek|edad|eta|idade|leeftijd|alder|ika|vek|kor|varsta|yas"
    r"|возраст|年齢|年龄)"
    r"( .*)?"
)
_SEXES = {
    "male": "m male males man men homme hommes hombre hombres varones manner mannlich mezczyzni "
    "maschi uomini mannen homens masculino",
    "female": "f w k female females woman women femme femmes mujer mujeres frauen weiblich "
    "kobiety femmine donne vrouwen mulheres femenino feminino",
}
_SEX_OF = {word: sex for sex, words in _SEXES.items() for word in words.split()}
_PER = r"(?:per|pour|pro|por|je|na|x|/) ?"
_UNITS = (
    (re.compile(rf"(?:{_PER})?(?:100[ ,.]?000|10\^5)(?![0-9])"), 1e5),
    (re.compile(rf"(?:{_PER})?(?:10[ ,.]?000|10\^4)(?![0-9])"), 1e4),
    (
        re.compile(
            r"‰|per ?mil+e?|promil+e?|pour mille|per thousand"
            rf"|(?:{_PER})?(?<![0-9])(?:1[ ,.]?000|10\^3)(?![0-9])"
        ),
        1e3,
    ),
    (re.compile(r"%|per ?cent|(?<![0-9])100(?= ?\*? ?[qp])|per 100(?![0-9])"), 1e2),
)
_SYMBOL = re.compile(
    r"(?<![a-z])n?([qpldetmancsμ]|mu)[ _]?[(\[{]?[ _]?[xy](?:(?![a-z])|(?=[mf]\b))[)\]}]?"
    r"|(?<![a-z])([qpl])(?![a-z'])"
)
_WORDS = (
    ("improvement", r"improve|reduction|scale"),
    ("other", r"central|force|expect|erwartung|esperan|person.?years|years lived|exposure|populat"),
    ("p", r"prob.*surviv|surviv.*(prob|rate)|uberlebenswahr|prawd.*przez"),
    ("q", r"prob|mortalit|death rate|sterbewahr|quotient|zgonu"),
    ("other", r"dying|deaths|gestorbene"),
    ("l", r"surviv|lives|alive|living|uberlebende"),
)


class Header(NamedTuple):
    #: "q", "p", "l", "improvement", "other", or None if it does not say.
    quantity: str | None
    #: 1000 for per mille, and so on.
    unit: float
    sex: str | None
    #: The header without its quantity and unit.
    rest: str
    #: Whether the quantity is a symbol such as qx, rather than a description.
    is_symbol: bool = False


def simplified(cell: Cell) -> str:
    """Lower-case text without accents or subscripts."""
    if is_blank(cell):
        return ""
    text = f"{float(cell):g}" if is_number(cell) else str(cell)[:200]
    text = unicodedata.normalize(
        "NFKD", text.replace("³", "^3").replace("−", "-").replace("–", "-")
    )
    return " ".join("".join(c for c in text if not unicodedata.combining(c)).casefold().split())


def words_of(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text))


def is_age_header(cell: Cell) -> bool:
    text = words_of(simplified(cell))
    return len(text) < 40 and bool(_AGE.fullmatch(text))


def sex_in(text: str, letters: bool = True) -> str | None:
    """The one sex that simplified text names. A title's stray letters are not sexes."""
    words = [word for word in re.findall(r"[^\W\d_]+", text) if letters or len(word) > 1]
    sexes = {_SEX_OF[word] for word in words if word in _SEX_OF}
    return sexes.pop() if len(sexes) == 1 else None


def without_unit(text: str) -> tuple[str, float]:
    for pattern, unit in _UNITS:
        # The x of qx is not a multiplication sign.
        for match in pattern.finditer(text):
            start = match.start() + (match[0][0] == "x" and text[: match.start()][-1:].isalpha())
            return f"{text[:start]} {text[match.end() :]}", unit
    return text, 1


def read_header(cell: Cell) -> Header:
    text, unit = (simplified(cell), 1.0) if is_number(cell) else without_unit(simplified(cell))
    described = next((quantity for quantity, words in _WORDS if re.search(words, text)), None)
    match = _SYMBOL.search(text)
    if match is None or described == "improvement":
        if described == "other" and unit > 1 and re.search("deaths", text):
            described = "q"
        return Header(described, unit, sex_in(text), words_of(text))
    letter = match[1] or match[2]
    rest = f"{text[: match.start()]} {text[match.end() :]}"
    return Header(letter if letter in "qpl" else "other", unit, sex_in(rest), words_of(rest), True)
