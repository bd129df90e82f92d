"""From a text file's bytes to its text. An encoding is taken only when it alone reads well."""

import codecs
import re
import unicodedata

ENCODINGS = {
    "utf-8": "UTF-8",
    "cp1252": "Windows Western",
    "cp1250": "Windows Central European",
    "cp1251": "Windows Cyrillic",
    "cp949": "Windows Korean",
    "cp932": "Windows Japanese",
    "gbk": "Windows Chinese",
}
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_PUNCTUATION = re.compile("[\xa0\u2013\u2014\u2018\u2019\u201c\u201d\u2026\xb0]")


class FaultyFile(Exception):
    """Each argument names a place and a cause."""

    def __str__(self) -> str:
        return "\n".join(self.args)


def decode(content: bytes, chosen: str = "") -> tuple[str, str]:
    """The text, and a note if its encoding had to be worked out."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if not marked and content[:200].count(0) > len(content[:200]) / 3:
        marked = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(marked or chosen or "utf-8"), ""
    except UnicodeDecodeError as error:
        row = content.count(b"\n", 0, error.start) + 1

    readings = {} if marked or chosen else _readings(content)
    # The two Latin pages share most letters. The Western one is the region's own.
    if "cp1252" in readings:
        readings.pop("cp1250", None)
    if len(readings) == 1:
        ((encoding, text),) = readings.items()
        return text, f"Read as {ENCODINGS[encoding]} ({encoding}). Check the accented letters."
    raise FaultyFile(
        f"Row {row}: the letters cannot be read for certain. Save the file as CSV UTF-8 or XLSX, "
        f"or choose its encoding ({', '.join(readings or ENCODINGS)})."
    )


def _readings(content: bytes) -> dict[str, str]:
    readings = {}
    if (
        re.search(rb"[\xc2-\xd1][\x80-\xbf]", content)
        and content.decode(errors="replace").count("\ufffd") < 3
    ):
        return {}  # UTF-8 with a stray byte, which a code page would garble throughout.
    for encoding in list(ENCODINGS)[1:]:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        words = re.split(r"[\x00-@\[-`{-\x7f]+", _PUNCTUATION.sub(" ", text))
        if all(word.isascii() or _is_a_word(word) for word in words):
            readings[encoding] = text
    return readings


def _is_a_word(word: str) -> bool:
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in word}
    if scripts <= {"HANGUL", "CJK", "HIRAGANA", "KATAKANA"}:
        return True
    cased = word.isupper() or not re.search(r"[^\x00-\x7f]", "".join(filter(str.isupper, word[1:])))
    mostly_accents = len(word) > 1 and not re.search("[A-Za-z]", word)
    return (
        word.isalpha()
        and cased
        and (scripts == {"CYRILLIC"} or (scripts == {"LATIN"} and not mostly_accents))
    )
