"""A Calc add-in that runs inside LibreOffice's own Python, and forwards each call to ours."""

import json
import os
import subprocess

SERVER = """
import json, sys
from xlactuary import udfs
for line in sys.stdin:
    name, places = json.loads(line)
    print(json.dumps(getattr(udfs, name)(*places)), flush=True)
"""

if __name__ != "tests.commands.libreoffice.component":  # pytest collects it, and has no UNO
    import unohelper
    from com.sun.star.lang import Locale, XServiceName
    from com.sun.star.sheet import XAddIn
    from org.xlactuary import XFuncs

    class Funcs(unohelper.Base, XFuncs, XAddIn, XServiceName):
        server = None

        def __init__(self, context):
            self.locale = Locale("en", "US", "")

        def forward(self, name, *places):
            if Funcs.server is None:
                own = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "LD_"))}
                Funcs.server = subprocess.Popen(
                    [os.environ["XLACTUARY_PYTHON"], "-c", SERVER],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    text=True,
                    env=own,
                )
            print(json.dumps([name, places]), file=Funcs.server.stdin, flush=True)
            result = json.loads(Funcs.server.stdout.readline())
            rows = result if isinstance(result, list) else [[result]]
            return tuple(tuple(float(c) if c in (True, False) else c for c in row) for row in rows)

        def getServiceName(self):
            return "org.xlactuary.Funcs"

        def getLocale(self):
            return self.locale

        def setLocale(self, locale):
            self.locale = locale

        def _itself(self, name, *_):
            return name

        getProgrammaticFuntionName = getDisplayFunctionName = getFunctionDescription = _itself
        getDisplayArgumentName = getArgumentDescription = _itself
        getProgrammaticCategoryName = getDisplayCategoryName = _itself

    g_ImplementationHelper = unohelper.ImplementationHelper()
    g_ImplementationHelper.addImplementation(
        Funcs, "org.xlactuary.FuncsImpl", ("org.xlactuary.Funcs", "com.sun.star.sheet.AddIn")
    )
