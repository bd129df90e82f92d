"""Finds letters that no font can print. Left alone, Typst prints each as a box and says nothing."""

import typst

_PROBE = b"#sys.inputs.text"
_printable: dict[str, bool] = {}


def unprintable(text: str) -> set[str]:
    letters = {letter for letter in text if not letter.isascii()}
    if untried := sorted(letters - _printable.keys()):
        _probe(typst.Compiler(), untried)
    return {letter for letter in letters if not _printable[letter]}


def _probe(compiler: typst.Compiler, letters: list[str]) -> None:
    try:
        # The archival standard forbids a missing glyph, so here it is an error.
        compiler.compile(_PROBE, sys_inputs={"text": " ".join(letters)}, pdf_standards="a-2b")
    except typst.TypstError:
        if len(letters) == 1:
            _printable[letters[0]] = False
        else:
            _probe(compiler, letters[: len(letters) // 2])
            _probe(compiler, letters[len(letters) // 2 :])
    else:
        _printable.update(dict.fromkeys(letters, True))
