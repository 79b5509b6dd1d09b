"""Recalculates workbooks in LibreOffice, with nothing installed outside a scratch folder."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from xlactuary.engine.workbook import Workbook

SOFFICE = shutil.which("soffice")
HOME = Path(SOFFICE).resolve().parents[1] if SOFFICE else None
AVAILABLE = bool(HOME) and (HOME / "sdk/bin/unoidl-write").exists()

# With variable arguments Calc repeats the call for every cell of an array, so each is declared.
PLACES = ", ".join(f"[in] any place{number}" for number in range(24))
INTERFACE = f"""module org {{ module xlactuary {{
interface XFuncs : com::sun::star::uno::XInterface {{
    sequence< sequence< any > > forward({PLACES});
}}; }}; }};"""
COMPONENTS = """<components xmlns="http://openoffice.org/2010/uno-components">
<component loader="com.sun.star.loader.Python" uri="{}">
<implementation name="org.xlactuary.FuncsImpl"><service name="org.xlactuary.Funcs"/>
<service name="com.sun.star.sheet.AddIn"/></implementation></component></components>"""
ALWAYS_RECALCULATE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>"""


def without_values(data):
    """A copy that calls the bridge, and has no stored result to fall back on."""
    book = Workbook(data, "template")
    for sheet in book.sheets.values():
        for formula in sheet.formulas():
            for cell in formula.covered():
                sheet.clear(*cell)
            text = re.sub(
                r"\[1\]!(\w+)\(", r'ORG.XLACTUARY.FUNCS.FORWARD("\1",', formula.element.text
            )
            formula.element.text = re.sub(r",(?=[,)])", ',""', text)
    return book.to_bytes()


def convert(books, folder, to="xlsx"):
    """`books` maps names to contents. Returns the folder that holds the converted files."""
    (folder / "funcs.idl").write_text(INTERFACE)
    types, services = folder / "funcs.rdb", folder / "funcs.components"
    registries = [HOME / "program/types.rdb", HOME / "program/types/offapi.rdb"]
    compiler = HOME / "sdk/bin/unoidl-write"
    subprocess.run([compiler, *registries, folder / "funcs.idl", types], check=True)
    services.write_text(COMPONENTS.format(Path(__file__).with_name("component.py").as_uri()))
    (folder / "profile/user").mkdir(parents=True, exist_ok=True)
    (folder / "profile/user/registrymodifications.xcu").write_text(ALWAYS_RECALCULATE)
    for name, data in books.items():
        (folder / f"{name}.xlsx").write_bytes(without_values(data))
    program = (HOME / "program").as_uri()
    # LibreOffice's Python must find its own library, not that of the first python3 on the path.
    environment = os.environ | {"XLACTUARY_PYTHON": sys.executable, "PATH": "/usr/bin:/bin"}
    command = [
        SOFFICE,
        f"-env:UserInstallation={(folder / 'profile').as_uri()}",
        f"-env:URE_MORE_TYPES=<{program}/types>* {types.as_uri()}",
        f"-env:URE_MORE_SERVICES=<{program}/services>* {services.as_uri()}",
        *("--headless", "--convert-to", to, "--outdir", folder / "out"),
        *(folder / f"{name}.xlsx" for name in books),
    ]
    subprocess.run(command, env=environment, check=True, capture_output=True, timeout=60)
    return folder / "out"
