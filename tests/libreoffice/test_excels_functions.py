"""Excel's own functions, in `calc` and in LibreOffice, on single values and on arrays."""

import io
import re

import xlsxwriter
from pytest import approx

from tests.commands.test_templates import stored_values
from tests.helpers import near
from tests.libreoffice.test_extension import opened, saved
from xlactuary.engine.calculation import Calculation
from xlactuary.files.worksheet import address

#: A is rising, B has signs and halves, C is text, D has a blank, text and an error, E is dates, F payments.
DATA = [
    [1, 2.5, "Male", 4, 20513, -100],
    [2, -1.5, "female", None, 36585],
    [4, 0.125, " two  words", "x", 45291, 60],
    [7, 1234.565, "male", "=1/0", 46022, 70],
]
#: Each is tried with {} as the first row's cell, and as the whole column.
BY_CELL = """
    ABS(B{}) INT(B{}) ROUND(B{},2) ROUND(B{},0) ROUND(B{},-1) ROUNDUP(B{},1) ROUNDDOWN(B{},1) TRUNC(B{})
    MOD(B{},2) SIGN(B{}) SQRT(A{}) EXP(A{}) LN(A{}) LOG(A{},2) LOG10(A{}) POWER(A{},B1) FACT(A{}) COMBIN(9,A{})
    CEILING(A{},5) FLOOR(A{},3) MROUND(A{},2) QUOTIENT(B{},A{}) -A{}^2 A{}% B{}&"" D{}+1 C{}="MALE" A{}<C{}
    IF(B{}>0,A{},C{}) IF(B{}>0,A{}) IFERROR(1/(A{}-2),9) _xlfn.IFNA(MATCH(A{},A2:A3,0),0) NOT(B{}>0) CHOOSE(1+(A{}>2),B{},C{})
    _xlfn.IFS(A{}<2,1,A{}<5,2,TRUE,3) _xlfn.SWITCH(A{},1,"a",2,"b","c") ISNUMBER(D{}) ISTEXT(D{}) ISBLANK(D{}) ISERROR(D{}) ISNA(D{}) ISEVEN(A{})
    VLOOKUP(A{}+1,A1:C4,3) VLOOKUP(A{}*2,A1:C4,2,FALSE) HLOOKUP(1,A1:B4,1+(A{}>1),FALSE) MATCH(C{},C1:C4,0) MATCH(A{}+0.5,A1:A4) MATCH("fem*",C1:C4,0)+A{}
    LOOKUP(A{}+1,A1:A4,B1:B4) INDEX(B1:B4,1+(A{}>2),1) ROW(A{}) SUMIF(C1:C4,C{},A1:A4) COUNTIF(A1:A4,">"&A{}) SUMIFS(B1:B4,A1:A4,"<="&A{},C1:C4,"male")
    COUNTIFS(C1:C4,C{},A1:A4,">0") AVERAGEIF(A1:A4,">="&A{},B1:B4) _xlfn.MAXIFS(B1:B4,A1:A4,"<="&A{}) _xlfn.MINIFS(B1:B4,A1:A4,">="&A{}) LARGE(B1:B4,1+(A{}>2)) SMALL(B1:B4,1+(A{}>2))
    PERCENTILE(B1:B4,A{}/8) RANK(B{},B1:B4) YEAR(E{}) MONTH(E{}) DAY(E{}) WEEKDAY(E{}) DATE(2020,A{}*3,31) EDATE(E{},A{}*12) EOMONTH(E{},A{})
    YEARFRAC(E{},46387) YEARFRAC(E{},46387,1) YEARFRAC(E{},46387,3) DATEDIF(E{},46387,"y") DATEDIF(E{},46387,"m") DAYS360(E{},46387) _xlfn.DAYS(46387,E{})
    PV(A{}%,10,-100) FV(A{}%,10,-100,0,1) PMT(A{}%,10,1000) IPMT(A{}%,2,10,1000) NPER(A{}%,-200,1000) RATE(10,-100-A{},800) EFFECT(A{}%,12) NOMINAL(A{}%,12)
    NORMSDIST(A{}/4) NORMSINV(A{}/8) _xlfn.NORM.DIST(A{},2,3,TRUE) _xlfn.NORM.INV(A{}/8,2,3) _xlfn.POISSON.DIST(A{},3,TRUE) _xlfn.BINOM.DIST(A{},9,0.3,FALSE) GAMMALN(A{})
    LEFT(C{},2) RIGHT(C{},A{}) MID(C{},2,A{}) LEN(C{}) UPPER(C{}) TRIM(C{}) SUBSTITUTE(C{},"e","E") CONCATENATE(C{},A{}) TEXT(B{},"0.0") TEXT(E{},"yyyy-mm-dd") VALUE(A{}&".5") EXACT(C{},"male")
    IPMT(5%,A{},10,1000,-300,1) PPMT(5%,A{},10,1000,-300,1) PPMT(0,A{},10,1000) PMT(5%,A{}&"",1000) _xlfn.BINOM.DIST(A{}-1,9,0,TRUE) _xlfn.BINOM.INV(99,0.2,A{}/8) _xlfn.CHISQ.DIST.RT(3,A{}+0.7) _xlfn.T.INV(0.9,A{}+0.7) _xlfn.GAMMA(0.5-A{})
    CEILING(A{},0) CEILING(-A{},3) FLOOR(-A{},-3) _xlfn.CEILING.MATH(B{},2,1) _xlfn.FLOOR.MATH(B{}) EDATE("2020-01-31",A{}) UPPER(C{}&"é") PROPER(C{}) REPLACE(C{},A{},1,"x") VALUE(A{}&",200") _xlfn.NUMBERVALUE(A{}&",5",",") COUNTIF(B1:B4,"<"&A{}*50&"%")
"""
WHOLE = """
    SUM(A1:C4) SUM(D1:D4) SUM(INT(B1:B4)) SUM(IF(A1:A4>1,B1:B4)) SUM(A1:A4*{1,2}) PRODUCT(1+A1:A4%) AVERAGE(D1:D3,A1) MIN(B1:C4) MAX(C1:C4) MEDIAN(B1:B4) MEDIAN(IF(A1:A4>1,B1:B4))
    COUNT(A1:D4) COUNTA(D1:D4) COUNTBLANK(D1:D4) STDEV(B1:B4) _xlfn.STDEV.P(B1:B4*2) VAR(A1:A4,9) SUMSQ(A1:A4-1) CORREL(A1:A4,B1:B4) SLOPE(LN(A1:A4),E1:E4) INTERCEPT(B1:B4,A1:A4) FORECAST(3,B1:B4,A1:A4) GEOMEAN(A1:A4)
    SUMPRODUCT(A1:A4,B1:B4) SUMPRODUCT(--ISERROR(A1:D4)) SUMPRODUCT((C1:C4="male")*A1:A4) SUMPRODUCT(MAX((B1:B4<1)*ROW(B1:B4))) SUM(A:A) SUM(A1:INDEX(A1:A4,3)) SUM(OFFSET(A1,1,0,2,2)) SUM(INDIRECT("A1:A"&3)) SUM(INDEX(A1:B4,0,2))
    AND(A1:A4>0) OR(B1:B4<-9) ROWS(A1:B4) COLUMNS(A1:B4) NPV(5%,B1:B4) NPV(5%,A1:A4*2,3) IRR({-100;60;70}) XNPV(5%,B1:B4,E1:E4) MMULT(TRANSPOSE(A1:A4),B1:B4) SUBTOTAL(9,A1:A4) _xlfn.TEXTJOIN("-",TRUE,C1:C4) _xlfn.CONCAT(A1:A4)
    SUMIF(A1:A4,">1",B1) COUNTIF(D1:D4,"<>") COUNTIF(C1:C4,"*ale") 0.1+0.2=0.3 "3"+1 INT(4.35*100) ROUND(1.005,2) 1/3&"" D2=0 D2=""
    COUNTIF(D:D,"<>x") COUNTIF(D1:D4,"") COUNTIFS(D1:D4,"=",B1:B4,"<0") COUNTIF(C1:C4,">g") SUMIF(A1:A4,"<2",D1:D4) SUMIF(A1:A4,">2",D1:D4) SUMIFS(A:A,C:C,"<>male",E:E,">=2000-02-29") IRR(F1:F4) MIRR(F1:F4,5%,7%) NPV(5%,F1:F4,D1:D3) COUNTA(1,,2) SUMXMY2(A1:A4,B1:B4) INDEX(MINVERSE(A1:B2),1,2) MDETERM(A1:B2) INDEX(FREQUENCY(A1:A4,{5;2}),1) _xlfn.AGGREGATE(14,6,A1:A4/(B1:B4<9),1) _xlfn.AGGREGATE(9,6,D1:D4)
"""


def test_calc_agrees_with_libreoffice(user):
    formulas = [(each, 1) for each in WHOLE.split()]
    for each in BY_CELL.split():
        column = re.sub(r"([A-E])\{\}", r"\g<1>1:\g<1>4", each)
        formulas += [(each.replace("{}", "1"), 1), (column, 4)]
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet("S")
        for row, values in enumerate(DATA):
            sheet.write_row(row, 0, values)
        for column, (formula, rows) in enumerate(formulas, 6):
            sheet.write_array_formula(0, column, rows - 1, column, f"{{={formula}}}")
    opened(user, buffer.getvalue())
    user("recalculate")
    theirs, ours = (
        stored_values(data)
        for data in (saved(user), Calculation(buffer.getvalue()).run().to_bytes())
    )
    different = {}
    for column, (formula, rows) in enumerate(formulas, 7):
        found, expected = (
            [each.get(("S", address(row + 1, column))) for row in range(rows)]
            for each in (ours, theirs)
        )
        if found != near(expected, rel=1e-8):
            different[formula] = found, expected
    assert not different
    assert (theirs["S", "G1"], len(theirs) > 500) == (approx(1249.69), True)
