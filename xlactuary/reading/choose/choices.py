"""The rate columns of a table, and which of them serves a life."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from xlactuary.core.errors import InputError
from xlactuary.reading.cells import Cell, described
from xlactuary.reading.survey.columns import Column
from xlactuary.reading.survey.headers import sex_in, simplified, words_of

T = TypeVar("T")


@dataclass(frozen=True)
class Choice(Generic[T]):
    value: T
    title: str = ""
    sex: str | None = None
    #: The other spellings of `title` that pick it.
    names: tuple[str, ...] = ()

    @classmethod
    def of(cls, column: Column, value: T) -> "Choice[T]":
        names = (column.header.rest, *(words_of(simplified(cell)) for cell in column.headers))
        return cls(value, column.header.rest or column.title, column.header.sex, names)


def choose(name: str, choices: Sequence[Choice[T]], sex: Cell, life: int, lives: int) -> T:
    """By `sex`, or without it: one column for all the lives, or one for each in order."""
    if sex is None and len(choices) in (1, lives):
        return choices[life if len(choices) > 1 else 0].value
    titles = ", ".join(choice.title[:40] for choice in choices[:12])
    if sex is None:
        whom = "one life" if lives == 1 else f"{lives} lives"
        raise InputError(
            f"{name} has {len(choices)} columns ({titles}) for {whom}; "
            'add the option "sex" to pick one for each life'
        )
    wanted = words_of(simplified(sex))
    kind = sex_in(wanted) if " " not in wanted else None
    matches = [choice for choice in choices if wanted in choice.names]
    matches = matches or [choice for choice in choices if kind and choice.sex == kind]
    if len(matches) == 1:
        return matches[0].value
    if len(choices) == 1 and choices[0].sex is None:
        return choices[0].value  # one table for everyone
    raise InputError(
        f"sex is {described(sex)}, which matches {len(matches) or 'none'} of the columns of "
        f"{name} ({titles}); give the header of one"
    )
