"""The xlactuary command. Each subcommand imports what it needs, so that all start quickly."""

import argparse
import io
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from xlactuary.files.disk import CommandError, read_bytes, write_atomically
from xlactuary.version import __version__

_MAX_REASONS = 50
_RANGE_HELP = (
    "bind NAME to a CSV, XTbML, xlsx, xls, xlsb or ods file. Narrow it with "
    "FILE!Sheet, FILE!B2:C99 or, "
    "for the cells under headers, FILE!age,sex"
)


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows pipe is not UTF-8 by itself
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    options = _parser().parse_args(arguments)
    try:
        status: int = options.run(options)
        sys.stdout.flush()
    except BrokenPipeError:  # as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (CommandError, OSError) as error:
        return _complain([str(error)])
    except KeyboardInterrupt:
        return 130
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="xlactuary", description="Life contingencies for Excel.")
    parser.add_argument("--version", action="version", version=f"xlactuary {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    runners = {"eval": _eval, "calc": _calc, "new": _new, "install": _install}
    runners |= {"uninstall": _uninstall, "doctor": _doctor, "addin": _addin, "bundle": _bundle}
    each = {
        name: commands.add_parser(name, help=run.__doc__, description=run.__doc__)
        for name, run in runners.items()
    }
    for name, run in runners.items():
        each[name].set_defaults(run=run)
    for name in ("install", "uninstall", "doctor"):
        each[name].add_argument(
            "--libreoffice", action="store_true", help="the extension for LibreOffice Calc"
        )
    each["eval"].add_argument(
        "formula", metavar="FORMULA", help="as in Excel; - reads it from standard input"
    )
    each["eval"].add_argument(
        "--range", action="append", default=[], metavar="NAME=FILE", help=_RANGE_HELP
    )
    each["eval"].add_argument("--encoding", help="of text files that are not Unicode (cp1252)")
    each["eval"].add_argument(
        "--dates", choices=("day-first", "month-first"), help="how the files write 01/02/1955"
    )
    each["calc"].add_argument("book", type=Path, metavar="BOOK")
    each["calc"].add_argument(
        "-o", "--output", type=Path, metavar="OUT", help="write a copy with the fresh values"
    )
    each["calc"].add_argument(
        "--all", action="store_true", help="print long tables and hidden sheets in full"
    )
    each["new"].add_argument(
        "name",
        metavar="NAME",
        help="a template, such as pensions; a wrong name lists them all",
    )
    each["new"].add_argument("path", type=Path, nargs="?", metavar="PATH")
    each["addin"].add_argument(
        "path", type=Path, metavar="PATH", help="a folder, or a file ending in .xlam"
    )
    each["addin"].add_argument(
        "--python", metavar="EXE", help="the Windows interpreter that it starts (this one)"
    )
    each["bundle"].add_argument(
        "python",
        type=Path,
        metavar="PYTHON_ZIP",
        help="python.org's Windows embeddable package (64-bit)",
    )
    each["bundle"].add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path(),
        metavar="OUT",
        help="a folder, or a file ending in .zip",
    )
    each["bundle"].add_argument(
        "--wheels", type=Path, metavar="FOLDER", help="use these wheels, and no network"
    )
    each["bundle"].add_argument(
        "--download", action="store_true", help="let pip add what the folder of wheels lacks"
    )
    each["bundle"].add_argument("--soa", action="store_true", help="include the SOA collection")
    return parser


def _complain(reasons: Iterable[str], limit: int | None = None) -> int:
    from xlactuary.files.output import printable

    listed = list(reasons)
    for reason in listed[:limit]:
        print(printable(reason), file=sys.stderr)
    if limit is not None and len(listed) > limit:
        print(f"... and {len(listed) - limit:,} more", file=sys.stderr)
    return 1 if listed else 0


def _note(assumptions: Iterable[str]) -> None:
    _complain((f"note: {assumption}" for assumption in assumptions), _MAX_REASONS)


def _eval(options: argparse.Namespace) -> int:
    """evaluate a formula, without Excel"""
    from xlactuary.engine.evaluation import evaluate
    from xlactuary.files.output import table_lines, write_csv
    from xlactuary.files.ranges import read_range
    from xlactuary.reading.cells import error_code

    ranges = {}
    for binding in options.range:
        name, _, source = binding.partition("=")
        if not source or not name.replace(".", "_").isidentifier() or name.casefold() in ranges:
            raise CommandError(
                f"--range {binding}: give each name once, as in --range Table=rates.csv"
            )
        ranges[name.casefold()] = read_range(source, options.encoding, options.dates)
    notes: list[str] = []
    grid = evaluate(sys.stdin.read() if options.formula == "-" else options.formula, ranges, notes)
    _note(notes)
    errors = [cell for row in grid for cell in row if type(cell) is str and error_code(cell)]
    if not errors or len(grid) > 1 or len(grid[0]) > 1:
        if sys.stdout.isatty():
            print(*table_lines(grid), sep="\n")
        else:
            write_csv(grid, sys.stdout)
    return _complain(dict.fromkeys(errors), _MAX_REASONS)


def _calc(options: argparse.Namespace) -> int:
    """recalculate a workbook, without Excel"""
    from xlactuary.engine.calculation import Calculation, reference
    from xlactuary.engine.report import progress, result_lines
    from xlactuary.files.package import MAX_FILE_BYTES

    book, output = options.book, options.output
    data = read_bytes(book, MAX_FILE_BYTES)
    if output and output.exists() and output.samefile(book):
        raise CommandError(
            f"{output} is the workbook itself, which is never changed; give another name"
        )
    with progress(lambda: "Reading"):
        calculation = Calculation(data, str(book))
    with progress(calculation.progress):
        calculation.run()
    if output:
        with progress(lambda: "Writing"):
            write_atomically(output, calculation.to_bytes())
    for line in result_lines(calculation, options.all):
        print(line)
    _note(calculation.notes)
    return _complain(f"{reference(place)}: {error}" for place, error in calculation.errors())


def _new(options: argparse.Namespace) -> int:
    """write a template workbook"""
    from xlactuary.hosts.excel.machine import Machine
    from xlactuary.templates import write_copy

    print(f"Wrote {write_copy(options.name, options.path, Machine.current())}")
    return 0


def _install(options: argparse.Namespace) -> int:
    """install the add-in for Excel on Windows, or for LibreOffice"""
    if options.libreoffice:
        from xlactuary.hosts.libreoffice import installation

        installation.install()
        print('Installed the extension.\nStart LibreOffice again, and type =LIFE_NSP("SULT";60;5%)')
        return 0
    from xlactuary.hosts.excel.installation import install
    from xlactuary.hosts.excel.machine import Machine

    print(
        f"Installed {install(Machine.current())}\nStart Excel, and type "
        f'=JOINT_NSP("SULT",{{60,70}},5%)'
    )
    return 0


def _uninstall(options: argparse.Namespace) -> int:
    """remove the add-in"""
    if options.libreoffice:
        from xlactuary.hosts.libreoffice import installation

        print(
            "Removed the extension."
            if installation.uninstall()
            else "The extension is not installed."
        )
        return 0
    from xlactuary.hosts.excel.installation import uninstall
    from xlactuary.hosts.excel.machine import Machine

    machine = Machine.current()
    print(f"Removed {machine.addin}" if uninstall(machine) else "The add-in is not installed.")
    return 0


def _doctor(options: argparse.Namespace) -> int:
    """check the installation, and say how to mend it"""
    from xlactuary.hosts.excel.doctor import report
    from xlactuary.hosts.excel.machine import Machine
    from xlactuary.hosts.libreoffice import installation

    text, healthy = installation.report() if options.libreoffice else report(Machine.current())
    print(text)
    return 0 if healthy else 1


def _addin(options: argparse.Namespace) -> int:
    """build xlactuary.xlam"""
    from xlactuary.hosts.excel.addin import build
    from xlactuary.hosts.excel.machine import ADDIN_FILE, Machine

    machine, path = Machine.current(), options.path
    if path.suffix.lower() != ".xlam":
        path.mkdir(parents=True, exist_ok=True)
        path /= ADDIN_FILE
    interpreter = options.python or (str(machine.interpreter) if machine.is_windows else "")
    write_atomically(path, build(interpreter))
    print(
        f"Wrote {path}" + ("" if interpreter else "; it starts no Python until built with --python")
    )
    return 0


def _bundle(options: argparse.Namespace) -> int:
    """make a zip that installs the add-in on a PC with no Python"""
    from tempfile import TemporaryDirectory

    from xlactuary.engine.report import progress
    from xlactuary.hosts.excel import bundle

    path = options.output
    if path.suffix.lower() != ".zip":
        path.mkdir(parents=True, exist_ok=True)
        path /= f"{bundle.NAME}.zip"
    if path.exists() and options.python.exists() and path.samefile(options.python):
        raise CommandError(f"{path} is the Python itself; give another name")
    with TemporaryDirectory() as scratch, progress(lambda: "Bundling"):
        wheels, may_download = (
            options.wheels or Path(scratch),
            options.download or not options.wheels,
        )
        write_atomically(path, bundle.build(options.python, wheels, may_download, options.soa))
    print(f"Wrote {path}")
    return 0
