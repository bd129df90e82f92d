"""From a file's bytes to the sheet that has the list, and its header."""

import re

from mci.imports._found import Found
from mci.imports._headings import TITLE_ROWS, Header, Vocabulary
from mci.imports._sheet import Sheet
from mci.imports._text import DELIMITERS, SPACES, delimited, is_markup, marked_up
from mci.imports._workbooks import OLD, ZIP, read_workbook
from mci.imports.decoding import FaultyFile, decode

MOST_BYTES = 2_000_000
_NOT_TEXT = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"{\\rtf")
_ANOTHER_LIST = re.compile(r"(?i)staff|employee|driver|discharg|withdr|contact|example|instruct")


def open_list(
    content: bytes, encoding: str, words: Vocabulary, found: Found
) -> tuple[Sheet, Header, list[str]]:
    if len(content) > MOST_BYTES:
        raise FaultyFile(f"The file is over {MOST_BYTES // 10**6} MB.")
    if content.startswith(_NOT_TEXT):
        raise FaultyFile("This is a PDF, a picture or a document. Copy its text, and paste that.")
    notes = []
    if content.startswith((ZIP, OLD)):
        sheets = read_workbook(content)
    else:
        text, note = _decoded(content, encoding, forgiving=words.of_people)
        notes += [note] if note else []
        sheets = marked_up(text) if is_markup(text) else [_split(text, words)]

    lists = [(sheet, words.find(sheet)) for sheet in sheets if sheet.rows or sheet.unstored]
    wanted = [one for one in lists if found.choices.sheet in ("", one[0].name)]
    if lists and not wanted:
        names = ", ".join(sheet.name for sheet, _ in lists)
        raise FaultyFile(f"No sheet is called {found.choices.sheet}. There are: {names}.")
    sheet, header = max(
        wanted,
        key=lambda one: (
            words.suffices(one[1]) and len(one[0].rows) > 1,
            not one[0].hidden,
            not _ANOTHER_LIST.search(one[0].name),
            one[1].score > 1,
        ),
        default=(Sheet(), Header()),
    )
    found.sheet = sheet.name
    for other, _ in lists:
        if other is not sheet:
            found.other_sheets.append(other.name)
            notes.append(
                f"The {'hidden ' * other.hidden}sheet {other.name!r} was not read. It has "
                f"{len(other.rows)} row{'s' * (len(other.rows) != 1)}. Choose it to import it too."
            )
    if sheet.hidden:
        notes.append(f"The sheet {sheet.name!r} was read, though it is hidden.")
    return sheet, header, notes


def _decoded(content: bytes, encoding: str, *, forgiving: bool) -> tuple[str, str]:
    try:
        return decode(content, encoding)
    except FaultyFile:
        text = content.decode("utf-8-sig", errors="replace")
        if not forgiving or encoding or not 0 < text.count("\ufffd") < 3:
            raise
    # A stray byte must not stop a roster.
    row = text.count("\n", 0, text.index("\ufffd")) + 1
    return text, f"Row {row}: a letter could not be read. Check it, or choose the encoding."


def _split(text: str, words: Vocabulary) -> Sheet:
    """By the delimiter that gives the best header or, with no header, that most lines have."""
    lines = re.split(r"\r\n?|\n", text)
    if re.fullmatch(r'"?sep=."?[,;\t]*', lines[0]):
        lines[0] = ""
    top = [line for line in lines if line.strip(',;\t| "')][: TITLE_ROWS * 2]

    def merit(delimiter: str) -> tuple[int, bool, bool]:
        sheet = delimited(top, delimiter)
        header = words.find(sheet)
        # Split by the wrong delimiter, "Last;First" would pass for one heading.
        whole = not any(
            name and re.search(r"[;|]", cell)
            for name, cell in zip(header.means, header.headings, strict=True)
        )
        split = sum(len(cells) > 1 for cells in sheet.rows.values()) * 2 > len(sheet.rows)
        if header.rows:
            return header.score * whole, split and len(header.headings) > 1, delimiter == ","
        return 0, split and delimiter != SPACES, split and delimiter not in (",", SPACES)

    return delimited(lines, max(DELIMITERS, key=merit))
