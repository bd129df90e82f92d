import io

from pypdf import PdfReader


def pdf_pages(content):
    """Each page's text in reading order, with white space made single."""
    pages = PdfReader(io.BytesIO(content)).pages
    return [" ".join(page.extract_text().replace("\u200b", "").split()) for page in pages]


def pdf_text(content):
    return " ".join(pdf_pages(content))
