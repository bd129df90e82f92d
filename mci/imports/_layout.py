"""From a sheet and its header to rows of named values."""

import re
from itertools import islice

from openpyxl.utils import get_column_letter

from mci.imports._found import ACROSS, Column, Found, label, labels
from mci.imports._guessing import guess, unknown_header
from mci.imports._headings import NAMES, Header, Vocabulary
from mci.imports._sheet import Sheet, at, plain
from mci.imports._untangling import untangled
from mci.imports.decoding import FaultyFile

MOST_ROWS = 10_000
MOST_LINES = 50_000  # With headings, totals and hidden rows.
_SHARED = ("room", "unit", "bus", "last_name")  # A cell merged down speaks for each of its rows.
_TOTAL = re.compile(
    r"(grand |sub)?totals?( (students|children|riders|residents|patients))?[:=\s\d]*",
    re.IGNORECASE,
)
_CHOSEN = -9  # Outranks any heading.
Rows = dict[int, dict[str, str]]


def too_many() -> FaultyFile:
    return FaultyFile(f"The file has over {MOST_ROWS:,} rows. Split it.")


def _as_a_status(heading: str, cell: str) -> str:
    """A yes or a no says nothing without its heading."""
    if cell.casefold() in ("y", "yes", "true", "x"):
        return heading
    if cell.casefold() in ("n", "no", "false"):
        return f"not {heading.lower()}" if plain(heading) in ("active", "present", "riding") else ""
    return cell


class Layout:
    """A list of people is read as far as it can be. Any other list stops at what is doubtful."""

    def __init__(self, sheet: Sheet, header: Header, words: Vocabulary, found: Found) -> None:
        self.sheet, self.header, self.words, self.found = sheet, header, words, found
        self.notes: list[str] = []
        self._width = len(header.headings)

    def read(self) -> Rows:
        if len(self.sheet.rows) > MOST_LINES:
            raise too_many()
        if self.words.of_people and not self.header.rows and (row := unknown_header(self.sheet)):
            self.header = self.words.header(row, self.sheet.rows[row])
            self._width = len(self.header.headings)
        last = max(self.header.rows, default=0)
        body = {number: cells for number, cells in self.sheet.rows.items() if number > last}
        above = [number for number in self.sheet.rows if number < min(self.header.rows, default=0)]
        self.found.titles = [" ".join(filter(None, self.sheet.rows[number])) for number in above]
        if wide := [n for n in above if sum(map(bool, self.sheet.rows[n])) >= max(self._width, 2)]:
            self.notes.append(f"Above the header, and not read: row {labels(wide)}.")
        if self.words.of_people:
            self.header, body = untangled(self.header, body, self.sheet.delimiter, self.notes)
            self._width = len(self.header.headings)
        self._settle_columns(body)
        self._name_formulas()
        if not self.words.suffices(self.header):
            wanted = " or ".join(name.replace("_", " ") for name in self.words.needs[:2])
            raise FaultyFile(
                f"No header row was found. It needs a column called {wanted}.", *self.notes
            )
        if not body:
            raise FaultyFile(f"Row {last} is the header, and nothing is under it.", *self.notes)
        self._fill_merged(body)
        self.found.cells = body
        return self._rows(body)

    def _doubt(self, text: str, advice: str) -> None:
        if not self.words.of_people:
            raise FaultyFile(f"{text}. {advice}.")
        self.notes.append(f"{text}. Check what was read.")

    def _settle_columns(self, body: dict[int, list[str]]) -> None:
        header, chosen = self.header, self.found.choices.columns
        sample = list(islice(body.values(), 200))
        more = max(map(len, body.values()), default=0) - len(header.headings)
        header.headings, header.means = header.headings + [""] * more, header.means + [""] * more
        header.ranks += [0] * more
        guesses = guess(header, sample) if self.words.of_people else []
        if beyond := [place for place in chosen if place >= len(header.means)]:
            raise FaultyFile(f"There is no column {get_column_letter(beyond[0] + 1)}.")
        examples = [
            next((cell for cells in body.values() if (cell := at(cells, place))), "")
            for place in range(len(header.means))
        ]
        for place, name in chosen.items():
            header.means[place], header.ranks[place] = name, _CHOSEN
        self.notes += [] if chosen else guesses

        for name in dict.fromkeys(header.means):
            places = [place for place, one in enumerate(header.means) if one == name]
            if name not in ("", "status") and len(places) > 1:
                self._keep_one(name, places, examples)
        self.found.columns = [
            Column(place, get_column_letter(place + 1), heading, header.means[place], example)
            for place, (heading, example) in enumerate(zip(header.headings, examples, strict=True))
            if heading or example
        ]

    def _keep_one(self, name: str, places: list[int], examples: list[str]) -> None:
        header = self.header
        called = {place: header.headings[place] or get_column_letter(place + 1) for place in places}
        best = min(places, key=lambda place: (not examples[place], header.ranks[place]))
        twice = f"two columns both mean {name.replace('_', ' ')}: {', '.join(called.values())}"
        if not self.words.of_people and header.ranks[best] != _CHOSEN:
            self.found.columns = [
                Column(place, get_column_letter(place + 1), cell, header.means[place], example)
                for place, (cell, example) in enumerate(zip(header.headings, examples, strict=True))
            ]
            raise FaultyFile(f"Row {header.rows[0]}: {twice}.")
        self.notes.append(f"T{twice[1:]}. Column {get_column_letter(best + 1)} was taken.")
        for place in places:
            header.means[place] = name if place == best else ""

    def _name_formulas(self) -> None:
        cells = [f"{get_column_letter(place + 1)}{row}" for row, place in self.sheet.unstored]
        if not cells:
            return
        more = f" and {len(cells) - 20} more" if len(cells) > 20 else ""
        text = f"A formula has no stored value in {', '.join(cells[:20])}{more}"
        advice = "Open the file in a spreadsheet program and save it again"
        used = any(at(self.header.means, place) for _, place in self.sheet.unstored)
        if used and not self.words.of_people:
            raise FaultyFile(f"{text}. {advice}.")
        self.notes.append(f"{text}, so it was read as empty. {advice}.")

    def _fill_merged(self, body: dict[int, list[str]]) -> None:
        means = self.header.means
        for first, last, place in self.sheet.merged_down:
            if first in body and at(means, place) in _SHARED:
                for number in range(first + 1, min(last, first + 1000) + 1):
                    if cells := body.get(number):
                        cells += [""] * (place + 1 - len(cells))
                        cells[place] = at(body[first], place)

    def _rows(self, body: dict[int, list[str]]) -> Rows:
        means, rows, hidden, overflowing = self.header.means, {}, [], []
        headings = self.header.headings
        repeats = {plain("".join(self.sheet.rows[number])) for number in self.header.rows}
        repeats.add(plain("".join(self.header.headings)))
        for number, cells in body.items():
            whole = plain("".join(cells))
            if not whole or whole in repeats:  # Printouts repeat the header, and rule lines.
                continue
            if later := self._later_header(number, cells):
                means, headings = later.means, later.headings
                self.notes.append(f"Row {label(number)} is another header. It was used from there.")
                continue
            row: dict[str, str] = {}
            for name, heading, cell in zip(means, headings, cells, strict=False):
                cell = _as_a_status(heading, cell) if name == "status" else cell
                if name and cell and (name == "status" or name not in row):
                    row[name] = f"{row[name]}, {cell}" if name in row else cell
            total = _TOTAL.fullmatch(row.get("name") or next(filter(None, cells)))
            reason = "it is a total" if total else ""
            if number % ACROSS in self.sheet.hidden_rows:
                reason = "it is hidden"
                hidden += [number] * (number not in self.found.choices.take)
            if self.found.leaves_out(number, reason):
                continue
            if not self.words.of_people and (not row or self.found.unticked(number)):
                continue
            rows[number] = row
            if number in self.sheet.open_quotes:
                self._doubt(f"Row {number}: a quote is opened and not closed", "Close it")
            if self.header.rows and any(cells[self._width :]) and not any(means[self._width :]):
                overflowing.append(number)
        if hidden:
            self.notes.append(f"Hidden rows were left out: {labels(hidden)}. Tick any that belong.")
        if overflowing:
            self._note_overflow(overflowing)
        return rows

    def _note_overflow(self, rows: list[int]) -> None:
        if self.sheet.delimiter:  # The values may each have moved along by one.
            text = f"Row {labels(rows[:50])}: more values than columns"
            self._doubt(text, "Put quotes around a comma")
            return
        for row in rows[:20]:
            beside = " ".join(filter(None, self.found.cells[row][self._width :]))
            self.notes.append(f"Row {row}: {beside[:120]!r} has no heading, and was not imported.")
        if rows[20:]:
            self.notes.append(f"{len(rows) - 20} more rows have a value with no heading.")

    def _later_header(self, number: int, cells: list[str]) -> Header | None:
        """A second table further down may have its columns in another order."""
        if not self.words.of_people or any(cell[:1].isdecimal() for cell in cells):
            return None
        later = self.words.header(number, cells)
        filled = sum(map(bool, cells))
        likely = later.score * 2 > filled and (filled > 1 or self._width == 1)
        return later if likely and set(NAMES) & set(later.means) else None
