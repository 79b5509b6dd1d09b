"""Excel's calls as LibreOffice must have them, and back.

LibreOffice passes one blank cell as 0, but keeps blanks within an array. So an argument that
may be either is made into an array, by IF({1}; ...) or by transposing it twice.
"""

import re
from collections.abc import Callable, Collection
from itertools import accumulate

from xlactuary.hosts.libreoffice.names import SHORT_NAMES
from xlactuary.udfs import FUNCTIONS

_TOKEN = re.compile(
    r"""(?:'[^']*'|\[\d+]|[\w.#$])*!?[\w.]*\(|"[^"]*"|'[^']*'|\{(?:"[^"]*"|[^}"])*}|\[[^]]*]|[\w.]+|.""",
    re.DOTALL,
)
_PLAIN = re.compile(r"""|"([^"]|"")*"|\{[^{]*}|-?[0.]*[1-9][0-9.]*%?|[\w$.' ]+:[\w$.]+|TRUE\(\)""")


def adopted(formula: str, ranges: Collection[str]) -> str:
    """`formula` is in LibreOffice's grammar; `ranges` are the names that have several cells."""

    def call(opening: str, arguments: list[str]) -> str | None:
        link, _, name = opening.upper().rpartition("!")
        if not (link and name in FUNCTIONS):
            return None
        plain = (
            each
            if _PLAIN.fullmatch(each.strip()) or each.strip().casefold() in ranges
            else _as_array(each)
            for each in arguments
        )
        return f"{name}({';'.join(plain)})"

    return _rewritten(formula, ";", call)


def from_file(definition: str) -> str:
    """A name's definition as an xlsx holds it, in LibreOffice's grammar."""

    def converted(found: re.Match[str]) -> str:
        if found[0].startswith("{"):
            return re.sub(
                r'"[^"]*"|[,;]', lambda mark: {",": ";", ";": "|"}.get(mark[0], mark[0]), found[0]
            )
        return f"${found[1]}." if found[1] else ";" if found[0] == "," else found[0]

    return re.sub(
        r""""[^"]*"|\{(?:"[^"]*"|[^}"])*}|((?:'[^']*')+|[\w.]+)!(?=\$)|,""", converted, definition
    )


def for_excel(formula: str, link: str, used: set[str]) -> str:
    """`formula` is as LibreOffice saves it in an xlsx. Our functions are added to `used`."""

    def call(opening: str, arguments: list[str]) -> str | None:
        if opening.upper() == "IF" and len(arguments) == 2 and arguments[0] == "{1}":
            return arguments[1]
        if opening.upper() == "TRANSPOSE" and (inner := _only_argument(opening, arguments[0])):
            return inner
        name = SHORT_NAMES.get(opening.upper())
        if name:
            used.add(name)
        return name and f"{link}{name}({','.join(arguments)})"

    return _rewritten(formula, ",", call)


def _only_argument(name: str, text: str) -> str | None:
    """What is inside, if `text` is one call of this name and no more."""
    tokens = _TOKEN.findall(text)
    depths = list(accumulate(token.endswith("(") - (token == ")") for token in tokens))
    return "".join(tokens[1:-1]) if tokens[:1] == [f"{name}("] and all(depths[:-1]) else None


def _as_array(argument: str) -> str:
    # LibreOffice fails on an IF within IF({1}; ...).
    return f"TRANSPOSE(TRANSPOSE({argument}))" if "(" in argument else f"IF({{1}};{argument})"


def _rewritten(formula: str, separator: str, call: Callable[[str, list[str]], str | None]) -> str:
    """From the innermost call outwards. `call` gives None to leave one as it is."""
    opened = [("", [""])]
    for token in _TOKEN.findall(formula):
        if token.endswith("("):
            opened.append((token[:-1], [""]))
        elif token == separator:
            opened[-1][1].append("")
        elif token == ")" and len(opened) > 1:
            opening, arguments = opened.pop()
            opened[-1][1][-1] += (
                call(opening, arguments) or f"{opening}({separator.join(arguments)})"
            )
        else:
            opened[-1][1][-1] += token
    return separator.join(opened[0][1]) if len(opened) == 1 else formula
