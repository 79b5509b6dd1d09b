"""The XLACT_ functions."""

from collections import Counter
from functools import partial

from xlactuary.core.mortality.named import CATALOGUE
from xlactuary.reading import soa
from xlactuary.reading.cells import VALUE, Cell, CellError, as_grid, described, pass_on_error
from xlactuary.reading.spelling import suggestion
from xlactuary.reading.words import simplified
from xlactuary.sheet.inputs import Inputs
from xlactuary.sheet.parameters import Kind, Parameter, label
from xlactuary.sheet.registry import FUNCTIONS, Function, Layout, declare
from xlactuary.sheet.running import Table
from xlactuary.version import __version__

_function = partial(Function, options=(), family="Help", layout=Layout.ONE_POLICY)
_text = partial(Parameter, kind=Kind.SWITCH, read=label)


def _reason(name: str, cell: Cell) -> str:
    """Where errors are text, each carries its reason. The add-in's VBA keeps its own."""
    cell = as_grid(cell)[0][0]
    try:
        pass_on_error("the cell", cell)
    except CellError as error:
        return error.reason
    return cell.removeprefix("Error: ") if str(cell).startswith("Error: ") else ""


_CELL = Parameter(
    "cell", "The cell that shows the error", kind=Kind.RANGE, read=_reason, required=True
)


def _help(inputs: Inputs) -> Table:
    name = inputs.get("function_name")
    if name is None:
        listed = ([each.name, each.summary, each.signature()] for each in FUNCTIONS.values())
        return Table([["Function", "Result", "Arguments"], *listed])
    function = FUNCTIONS.get(str(name).strip("=() ").upper().replace(" ", "_"))
    if function is None:
        mend = f"{suggestion(str(name), FUNCTIONS)}leave it out to list the functions"
        raise CellError(VALUE, f"function is {described(name)}; {mend}")
    rows = [
        ["Name", "Kind", "Default", "Meaning"],
        [function.name, "function", "", function.summary],
    ]
    for kind, parameters in (("argument", function.arguments), ("option", function.all_options)):
        rows += [[each.name, kind, each.shown_default(), each.help] for each in parameters]
    return Table([*rows, ["Example", "example", "", function.example.removeprefix("=")]])


def _tables(inputs: Inputs) -> Table:
    words = simplified(inputs.get("search")).split()
    rows = [([name, *about], f"{name} {about[0]}") for name, about in CATALOGUE.items()]
    folder = soa.folder() if words else None
    entries = soa.catalogue(folder) if folder else []
    shared = Counter(entry.title for entry in entries)
    described_rows = []
    for entry in entries:
        name = f"SOA:{entry.number}"
        title = entry.title if shared[entry.title] == 1 else soa.full_title(entry)
        row = [name, title, f"SOA collection: {entry.content}"]
        rows.append((row, f"{name} {entry.words}"))
        described_rows.append((row, f"{name} {entry.words} {entry.description}"))
    # Descriptions mention much else, so they are searched only when the titles give nothing.
    for listed in (rows, described_rows):
        texts = [(row, " ".join(map(simplified, text.split()))) for row, text in listed]
        if found := [row for row, text in texts if all(word in text for word in words)]:
            break
    if not found:
        mend = "try fewer words" if folder else soa.HOW_TO_INSTALL
        raise CellError(
            VALUE, f"search is {described(inputs['search'])}, which no table matches; {mend}"
        )
    return Table([["Name", "Description", "Source"], *found])


declare(
    _function(
        "XLACT_HELP",
        "The list of functions, or one function's arguments and options",
        (_text("function_name", "A function's name", default_text="all"),),
        example='=XLACT_HELP("GOMPERTZ_LAW")',
        compute=_help,
    )
)
declare(
    _function(
        "XLACT_TABLES",
        "The named tables; a search also covers the SOA collection, where it is installed",
        (_text("search", "Words from a table's name"),),
        example="=XLACT_TABLES()",
        compute=_tables,
    )
)
declare(
    _function(
        "XLACT_WHY",
        "The reason for the error in a cell",
        (_CELL,),
        example='=XLACT_WHY(LIFE_NSP("SULT", 60, 5))',
        compute=lambda inputs: inputs.get("cell", ""),
    )
)
declare(
    _function(
        "XLACT_VERSION",
        "The version of xlactuary",
        (),
        example="=XLACT_VERSION()",
        compute=lambda _: __version__,
    )
)
