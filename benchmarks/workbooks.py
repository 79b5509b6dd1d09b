"""`calc` on 100,000 policies, against the time that openpyxl takes to load and save the file."""

import io
from collections.abc import Iterator
from functools import partial

import openpyxl
import xlsxwriter

from benchmarks.harness import (
    Row,
    agree,
    at_most,
    cells,
    fresh,
    medians,
    peak_megabytes,
    timed,
    under,
)
from xlactuary.engine.calculation import Calculation
from xlactuary.udfs import LASTSURV_ANNUITY

POLICIES = 100_000


def workbook(is_spilled):
    """The file, and the total that it should give."""
    rng, buffer = fresh(), io.BytesIO()
    ages, amounts = (
        rng.integers(30, 81, (POLICIES, 2)) * 1.0,
        rng.uniform(1e3, 5e4, POLICIES).round(2),
    )
    formula = '=LASTSURV_ANNUITY("SULT",A{0}:B{1},$G$1,,"amount",C{0}{2})'.format
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet("Policies")
        for row, (couple, amount) in enumerate(
            zip(ages.tolist(), amounts.tolist(), strict=True), 1
        ):
            sheet.write_row(
                row - 1, 0, [*couple, amount, *([] if is_spilled else [formula(row, row, "")])]
            )
        if is_spilled:
            sheet.write_dynamic_array_formula("D1", formula(1, POLICIES, f":C{POLICIES}"))
        sheet.write_row("F1", ["=SUM(D:D)", 0.03])
    values = LASTSURV_ANNUITY("SULT", cells(ages), 0.03, None, "amount", cells(amounts))
    return buffer.getvalue(), sum(value for [value] in values)


def ours(data):
    calculation = Calculation(data).run()
    calculation.to_bytes()
    return calculation.value("Policies", 1, 6)


def against_openpyxl(is_spilled, job, target):
    data, total = workbook(is_spilled)

    def one_run():
        own, found = timed(ours, data)
        agree(found / total, 1, 1e-10)
        return own, timed(lambda: openpyxl.load_workbook(io.BytesIO(data)).save(io.BytesIO()))[0]

    own, theirs = medians(one_run, 3)
    yield at_most(job, f"{own:.1f} s; openpyxl {theirs:.1f} s", own / theirs, target)
    yield under(job, peak_megabytes(partial(ours, data)), 1500)


def rows() -> Iterator[Row]:
    yield from against_openpyxl(True, "`calc`, 100,000 policies in one formula", 2)
    yield from against_openpyxl(False, "`calc`, 100,000 formulas filled down", 4)
