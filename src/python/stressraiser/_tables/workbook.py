"""The cells of an xlsx workbook."""

import itertools
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from .._extras import optional_import
from .columns import TableError
from .sources import HEADER_ROWS, Cells, Score, Source, best_header, cells_from_lists

MOST_WORKBOOK_BYTES = 1 << 30  # unpacked
_WORKBOOK_BATCH = 10_000


def workbook_source(path: Path, sheet: str | None, score: Score, note: Callable[[str], None]) -> Source | None:
    openpyxl = optional_import("openpyxl", "xlsx")
    file = path.open("rb")
    try:
        if sum(member.file_size for member in zipfile.ZipFile(file).infolist()) > MOST_WORKBOOK_BYTES:
            raise TableError("the workbook unpacks to over 1 GB, which is the limit: save it as CSV")
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        names = [page.title for page in book.worksheets if page.sheet_state == "visible" or page.title == sheet]
        if sheet is not None and sheet not in names:
            raise TableError(f"there is no sheet {sheet!r}, only {', '.join(map(repr, names))}")
        best = {
            name: best_header(list(itertools.islice(_sheet_rows(book[name]), HEADER_ROWS)), score)
            for name in ([sheet] if sheet else names)
        }
    except Exception as error:  # a damaged workbook raises errors of many kinds
        file.close()
        raise (
            error if isinstance(error, TableError) else TableError(f"this is not a readable xlsx workbook ({error})")
        ) from None
    name = max(best, key=lambda name: best[name][0], default="")
    if not name or not best[name][0]:
        file.close()
        return None
    if sum(found > 0 for found, _ in best.values()) > 1:
        note(f"reading the sheet {name!r} alone; choose another with --sheet")
    rows = itertools.islice(enumerate(_sheet_rows(book[name]), 1), best[name][1], None)
    header = next(rows)[1]

    def batches() -> Iterator[Cells]:
        with file:
            while batch := list(itertools.islice(rows, _WORKBOOK_BATCH)):
                # In a workbook a cell beside the table cannot have shifted the others.
                if any(cell for _, cells in batch for cell in cells[len(header) :]):
                    note("cells to the right of the last heading are left out")
                yield cells_from_lists(batch, len(header))._replace(faults={})

    return Source(header, batches())


def _sheet_rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs write wrong ones
    try:
        for row in sheet.iter_rows(values_only=True):
            cells = ["" if cell is None else str(cell).removesuffix(" 00:00:00") for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            yield cells
    except Exception as error:
        raise TableError(f"the sheet {sheet.title!r} is damaged ({error})") from None
