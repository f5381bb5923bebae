"""Each kind of file read back, by another library than the one that wrote it where there is one."""

import csv
import io
from html.parser import HTMLParser

import openpyxl
import pypdf


class Page(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self._words = [], []
        self.feed(content.decode())
        self.text = " ".join(self._words)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        if self.lasttag != "style":
            self._words += data.split()


def pdf_pages(content):
    pages = pypdf.PdfReader(io.BytesIO(content)).pages
    return [" ".join(page.extract_text().split()) for page in pages]


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def book(content):
    return openpyxl.load_workbook(io.BytesIO(content))
