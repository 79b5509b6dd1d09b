"""A table's columns, its commutation functions, and the laws fitted to it."""

from xlactuary.templates import parts
from xlactuary.templates.builder import (
    CENTS,
    FACTOR,
    LABEL,
    MONEY,
    RATE,
    VALUE,
    WHOLE,
    Book,
    Sheet,
    between,
    one_of,
)
from xlactuary.templates.charts import add_chart

_POINTS = 151


def lay_out() -> Book:
    book = Book("Life table")
    notes = ["Paste a table on the sheet Table, and choose the basis here.", parts.LEGEND]
    inputs = Sheet(book, "Inputs", "Life table: inputs", notes, [24, 14, 56])
    inputs.setting(5, "Sex", "Sex", "M", "General", parts.SEX, "picks the table's column")
    parts.interest_input(inputs, 6, 0.03)
    inputs.setting(7, "Radix", "Radix", 100_000, MONEY, between(1, 1e9), "lives at the first age")
    inputs.setting(
        8, "Fit from age", "Fit_from", 20, WHOLE, between(0, 150, True), "or the table's first"
    )
    inputs.setting(
        9, "Fit to age", "Fit_to", 100, WHOLE, between(0, 150, True), "or the table's last"
    )
    hint = "yes: everyone left dies in the year after a short table ends"
    inputs.setting(
        10, "Close a short table", "Close_table", "no", "General", one_of("no", "yes"), hint
    )
    parts.table_sheet(book)

    fits = Sheet(
        book, "Fits", "Gompertz and Makeham fits", ["Least squares on ln(-ln p)."], [13, 88]
    )
    columns = Sheet(
        book, "Columns", "Columns and commutation functions", [], [7, 10, 10] + [13] * 9
    )
    numbers = [WHOLE, RATE, RATE, CENTS, CENTS, "0.00", CENTS, CENTS, CENTS, CENTS, FACTOR, VALUE]
    columns.long_spill(
        "A3", '=LIFE_TABLE(Table,Interest,"sex",Sex,"radix",Radix,"close",Close_table)', numbers
    )
    columns.define("Life_columns", "A4", _POINTS + 1, len(numbers))
    ages, deaths = (columns.area(cell, _POINTS + 1) for cell in ("A4", "E4"))

    span = f'MAX(Fit_from,MIN({ages})),MIN(Fit_to,MAX({ages})),"sex",Sex'
    for row, law, size in ((6, "Gompertz", 8), (16, "Makeham", 7)):
        fits.header(f"A{row}", [law, ""], labelled=True)
        fits.spill(f"A{row + 1}", f"={law.upper()}_FIT(Table,{span})", (size, 2), [LABEL, LABEL])
        fits.define(f"{law}_fitted", f"A{row + 1}", size, 2)
    condition = f"AND(ABS(SUM({deaths})/Radix-1)<1E-9,B12>0,B21>0)"
    fits.check(4, condition, "the deaths do not add up to the radix, or a fit failed")

    data = parts.chart_sheet(book, ["Row", "Age", "Table", "Gompertz", "Makeham"])
    for point in range(_POINTS):
        # The last row only closes the table; and a log axis cannot show a rate of 0.
        row = point + 5
        formulas = [
            parts.sampled_row(point, _POINTS, f"(COUNT({ages})-1)"),
            f"=INDEX(Life_columns,A{row},1)",
            f"=MAX(INDEX(Life_columns,A{row},2),0.00001)",
        ]
        data.row(f"A{row}", formulas, numbers=[WHOLE, WHOLE, RATE])
    x = data.area("B5", _POINTS)
    for cell, law in (("D5", "Gompertz"), ("E5", "Makeham")):
        data.spill(cell, f"=LIFE_QX({law}_fitted,{x})", (_POINTS, 1), [RATE])
    series = [(f"={data.area(f'{c}4')}", x, data.area(f"{c}5", _POINTS)) for c in "CDE"]
    log = {"log_base": 10, "num_format": "General", "crossing": "min", "max": 1}
    add_chart(
        fits,
        "A25",
        ("The fits against the table", "Age", "qx"),
        series,
        y=log,
        dots=1,
        size=(715, 400),
    )
    fits.one_page()
    fits.writer.set_portrait()
    return book
