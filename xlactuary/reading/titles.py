"""Tables of the SOA collection, found by their titles."""

from collections import defaultdict
from functools import lru_cache
from pathlib import Path

from xlactuary.reading import soa
from xlactuary.reading.cells import VALUE, CellError, described
from xlactuary.reading.survey.published import content_kind, sex_of
from xlactuary.reading.words import SEX_OF, plain_words, sexes_in


def titled(name: str, text: str) -> list[soa.Entry]:
    """The table with this title or, if the title leaves out the sex, the men's and the women's."""
    folder, words = soa.folder(), plain_words(text)
    if folder is None or not words:
        return []
    index = _index(folder)
    found = [
        entry
        for entry in index.get(_sexless(words), [])
        if words in map(plain_words, (entry.title, soa.full_title(entry)))
    ]
    if not found:
        asked = sexes_in(words, letters=False)
        found = [
            entry for entry in index.get(_sexless(words), []) if not asked or {_sex(entry)} == asked
        ]
    found.sort(key=lambda entry: _sex(entry) != "male")
    if len(found) > 1 and list(map(_sex, found)) != ["male", "female"]:
        listed = "; ".join(f"SOA:{entry.number} {entry.description[:100]}" for entry in found[:8])
        raise CellError(
            VALUE,
            f"{name} is {described(text)}, which fits {len(found)} tables ({listed}); give the "
            f"number of one",
        )
    return found


def is_title(text: str) -> bool:
    folder = soa.folder()
    return folder is not None and _sexless(plain_words(text)) in _index(folder)


def _sexless(words: str) -> str:
    """The H of PubG.H-2010 is no sex."""
    return " ".join(word for word in words.split() if len(word) < 2 or word not in SEX_OF)


def _sex(entry: soa.Entry) -> str | None:
    return sex_of(entry.title, entry.description)


@lru_cache(maxsize=1)
def _index(folder: Path) -> dict[str, list[soa.Entry]]:
    index = defaultdict(list)
    for entry in soa.catalogue(folder):
        if content_kind(entry.content):
            for key in {
                _sexless(plain_words(title)) for title in (entry.title, soa.full_title(entry))
            }:
                index[key].append(entry)
    return index
