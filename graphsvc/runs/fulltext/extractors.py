"""The text of one file. This runs as a script, in a process of its own that limits itself.

It imports nothing from graphsvc, which would take longer than most files do. The job is its
argument, as JSON; the file is `input` in the working folder; and the outcome is printed as JSON.
"""

import json
import re
import resource
import shutil
import struct
import subprocess
import sys
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

MOST_CHARACTERS = 5_000_000
_INPUT = Path("input")
_PACKAGES = {"tesseract": "tesseract-ocr", "gs": "ghostscript", "catdoc": "catdoc"}
_FEW_LETTERS, _OCR_DPI, _OCR_PIXELS = 100, 300, 5000
_HTML_TAG = re.compile(r"<(!doctype html|html|head|body|meta|title|form|div|p|h1)[\s>]", re.I)
_INLINE = {
    "a",
    "abbr",
    "b",
    "big",
    "code",
    "em",
    "font",
    "i",
    "mark",
    "small",
    "span",
    "strong",
    "u",
}
_CODE_PAGES = {"tur": "cp1254"} | dict.fromkeys(
    ("ces", "hrv", "hun", "pol", "ron", "slk", "slv"), "cp1250"
)
_LOGIN = re.compile(r"\b(log|sign).?(in|on)\b|inloggen|anmeld|access denied|captcha", re.I)


class Job(NamedTuple):
    declared: str  # the media type that the record states
    language: str  # as Tesseract names it
    pages: int
    memory: int  # in bytes
    seconds: int


class Unreadable(Exception):
    """Something is wrong with the file."""


class Substitute(Unreadable):
    """The server sent something other than the file."""


class Lacking(Exception):
    """Something needs to be installed."""


class Extractor:
    def __init__(self, job: Job) -> None:
        self.job, self.format = job, ""
        self.pages = self.ocr_pages = 0
        self.lacking = ""  # what must be installed to read all of the text

    def text(self) -> str:
        with _INPUT.open("rb") as file:
            start = file.read(4096)
        if b"%PDF-" in start[:1024] and not start.startswith(b"%!"):
            return self._pdf(_INPUT)
        if start.lstrip(b"\x04\r\n ").startswith((b"%!", b"\xc5\xd0\xd3\xc6")):
            self.format = "PostScript"
            options = "-q -dSAFER -dBATCH -dNOPAUSE -sDEVICE=pdfwrite -sOutputFile=input.pdf input"
            _run("gs", f"-dLastPage={self.job.pages + 1}", *options.split())
            return self._pdf(Path("input.pdf"))
        if start.startswith(b"PK\x03\x04"):
            return self._zipped()
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            return self._compound()
        if start.startswith(b"{\\rtf"):
            return self._word()
        return self._textual(_decoded(_INPUT.read_bytes(), self.job.language))

    def _pdf(self, path: Path) -> str:
        import pypdfium2

        self.format = self.format or "PDF"
        document = pypdfium2.PdfDocument(path)
        self.pages = len(document)
        if self.pages > self.job.pages:
            raise Unreadable(f"it has more than {self.job.pages} pages; see fulltext_pages")
        texts = []
        for page in document:
            text = page.get_textpage().get_text_bounded()
            if (is_junk := _is_junk(text)) or _is_scanned(page, text):
                text = "" if is_junk else text
                try:
                    text = max(self._ocr(page), text, key=len)
                except Lacking as lacking:
                    self.lacking = str(lacking)
            texts.append(text)
            page.close()
        return "\n".join(texts)

    def _ocr(self, page: Any) -> str:
        language = self.job.language
        if language not in _run("tesseract", "--list-langs").split():
            self.lacking, language = f"OCR was in English: install tesseract-ocr-{language}", "eng"
        scale = min(_OCR_DPI / 72, _OCR_PIXELS / max(*page.get_size(), 1))
        page.render(scale=scale, grayscale=True).to_pil().save("page.pgm")
        text = _run("tesseract", "page.pgm", "-", "-l", language, "--dpi", f"{72 * scale:.0f}")
        self.ocr_pages += 1
        return text

    def _zipped(self) -> str:
        from lxml import etree

        with zipfile.ZipFile(_INPUT) as archive:
            names = archive.namelist()
            slides = [name for name in names if re.fullmatch(r"ppt/slides/slide\d+\.xml", name)]
            self.format, parts = next(
                (kind, found)
                for kind, found in (
                    ("ODT", [name for name in names if name == "content.xml"]),
                    (
                        "Word",
                        [n for n in names if re.fullmatch(r"word/(document|\w+notes)\.xml", n)],
                    ),
                    ("PowerPoint", sorted(slides, key=lambda name: (len(name), name))),
                    ("", names[:1]),
                )
                if found
            )
            if not self.format:
                raise Unreadable("a zip archive, and not a document")
            parser = etree.XMLParser(resolve_entities=False, huge_tree=True)
            roots = [etree.parse(archive.open(part), parser).getroot() for part in parts]
        for root in roots:
            etree.strip_elements(
                root, "{*}instrText", "{*}delText", "{*}posOffset", with_tail=False
            )
        breaks = "{*}p", "{*}h", "{*}s", "{*}tab", "{*}br", "{*}line-break"
        return "\n".join(_with_breaks(root, root.iter(*breaks)) for root in roots)

    def _compound(self) -> str:
        import olefile

        with olefile.OleFileIO(_INPUT) as compound:
            if compound.exists("WordDocument"):
                return self._word()
            if not compound.exists("PowerPoint Document"):
                raise Unreadable("an Office file, but neither Word nor PowerPoint")
            self.format = "PowerPoint"
            return "\n".join(_slide_texts(compound.openstream("PowerPoint Document").read()))

    def _word(self) -> str:
        self.format = "Word"
        return _run("catdoc", "-w", "-d", "utf-8", "input")

    def _textual(self, text: str) -> str:
        if text.lstrip().startswith("<") and _HTML_TAG.search(text, 0, 20_000):
            return self._html(text)
        if re.search(r"\\(documentclass|documentstyle|begin\s*\{document\}|bye\b)", text):
            self.format = "LaTeX"
            return _from_latex(text)
        if len(re.findall("[\0-\x08\x0e-\x19]", text[:10_000])) > len(text[:10_000]) // 100:
            raise Unreadable("it is in none of the formats that have text")
        if not self.job.declared.startswith(("text/", "application/octet")) and len(text) < 1000:
            raise Substitute(f"a short message came instead of {self.job.declared}")
        self.format = "text"
        return text

    def _html(self, text: str) -> str:
        from lxml import etree, html

        root = html.document_fromstring(text.encode(), html.HTMLParser(encoding="utf-8"))
        is_gate = root.xpath("//input[@type='password']") or _LOGIN.search(
            root.findtext(".//title") or ""
        )
        etree.strip_elements(root, "script", "style", "nav", etree.Comment, with_tail=False)
        text = _with_breaks(root, (e for e in root.iter("*") if e.tag not in _INLINE))
        is_expected = "html" in self.job.declared or "octet" in self.job.declared
        if not is_expected or (is_gate and len(text.split()) < 1000):
            raise Substitute("a web page came instead of the file; it may be behind a login")
        self.format = "HTML"
        return text


def _is_scanned(page: Any, text: str) -> bool:
    """Whether images cover much of the page, and it has no more text than a stamp would add."""
    from pypdfium2 import raw

    if sum(map(str.isalpha, text[:2000])) >= _FEW_LETTERS:
        return False
    boxes = (image.get_bounds() for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]))
    covered = sum((right - left) * (top - bottom) for left, bottom, right, top in boxes)
    return bool(covered > page.get_width() * page.get_height() / 5)


def _is_junk(text: str) -> bool:
    """Whether the text is garbled, as from a font without a Unicode mapping."""
    return len(re.findall("[\0-\x08\x0e-\x1f\ue000-\uf8ff\ufffd]", text)) > len(text) / 4


def _with_breaks(root: Any, blocks: Iterable[Any]) -> str:
    for block in blocks:
        block.text, block.tail = "\n" + (block.text or ""), "\n" + (block.tail or "")
    return "".join(root.itertext())


def _from_latex(source: str) -> str:
    """The text of a LaTeX source, after removing commands that pylatexenc mishandles.

    It fails on the first of the `unwanted` commands, and drops the text of the others.
    """
    from pylatexenc.latex2text import LatexNodes2Text

    unwanted = (
        r"\\href\{.*?\}|\\bibitem(\[.*?\])?\{.*?\}|\\(text(tt|sf|up|md)|[mhf]box)\b"
        r"|\\(begin|end)\{(verbatim|lstlisting)\}"
    )
    source = re.sub(r"\\begin\{thebibliography\}\{.*?\}", "\nReferences\n", source)
    try:
        return str(LatexNodes2Text().latex_to_text(re.sub(unwanted, "", source)))
    except (LookupError, TypeError, AttributeError):
        return re.sub(r"(?<!\\)%.*|\\[A-Za-z]+|[{}]", " ", source)


def _slide_texts(stream: bytes) -> Iterator[str]:
    """The text atoms of [MS-PPT]. catppt misses those in drawings, which hold most of the text."""
    main_master, wide_text, narrow_text = 0x03F8, 0x0FA0, 0x0FA8
    at = 0
    while at + 8 <= len(stream):
        flags, kind, length = struct.unpack_from("<HHI", stream, at)
        at += 8
        if kind in (wide_text, narrow_text):
            yield stream[at : at + length].decode("utf-16-le" if kind == wide_text else "latin-1")
        is_container = flags & 0xF == 0xF and kind != main_master
        at += 0 if is_container else length


def _decoded(content: bytes, language: str) -> str:
    from charset_normalizer import from_bytes

    try:
        return content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
    except UnicodeDecodeError:
        is_western = sum(byte > 127 for byte in content[:10_000]) < len(content[:10_000]) / 8
        guess = None if is_western or language in _CODE_PAGES else from_bytes(content).best()
        return (
            str(guess) if guess else content.decode(_CODE_PAGES.get(language, "cp1252"), "replace")
        )


def _run(tool: str, *arguments: str) -> str:
    if not shutil.which(tool):
        raise Lacking(f"{tool} is needed: install {_PACKAGES[tool]}")
    done = subprocess.run([tool, *arguments], capture_output=True, stdin=subprocess.DEVNULL)
    if done.returncode:
        raise Unreadable(f"{tool} could not read it")
    return done.stdout.decode(errors="replace")


def _tidy(text: str) -> str:
    """Tidy white space and rejoin words split across lines, which PDFium marks U+0002 or U+FFFE."""
    text = re.sub("\r\n?|[\x0b\x0c]", "\n", text).replace("\xad", "")
    split = re.compile(r"\b(\w+)(?:[\x02\ufffe]\n?|-\n(?=[a-z]))(\w+)")
    words = set(re.findall(r"\w+", split.sub(" ", text).lower()))

    def rejoined(found: re.Match[str]) -> str:
        """Join the halves, with a hyphen if each occurs elsewhere but the joined word does not."""
        first, second = found[1].lower(), found[2].lower()
        is_compound = {first, second} <= words and first + second not in words
        return found[1] + ("-" if is_compound else "") + found[2]

    text = split.sub(rejoined, text)
    text = re.sub("[\0-\x09\x0e-\x1f\ud800-\udfff\ufffe\uffff ]+", " ", text)
    return re.sub(r" ?\n\s*", "\n", text).strip()


def main() -> None:
    job = Job(*json.loads(sys.argv[1]))
    limits = resource.RLIMIT_AS, resource.RLIMIT_FSIZE, resource.RLIMIT_CPU, resource.RLIMIT_CORE
    for limit, most in zip(limits, (job.memory, job.memory, job.seconds + 1, 0), strict=True):
        resource.setrlimit(limit, (most, most))
    extractor, text, problem, is_substitute = Extractor(job), "", "", False
    try:
        text = _tidy(extractor.text()[: 2 * MOST_CHARACTERS])
        if len(text) > MOST_CHARACTERS:
            text, problem = "", f"it has more than {MOST_CHARACTERS:,} characters"
        elif not text and not extractor.lacking:
            problem = "it has no text"
    except Lacking as error:
        extractor.lacking = str(error)
    except ModuleNotFoundError as error:
        extractor.lacking = f"{error.name} is needed: install graphsvc[fulltext]"
    except MemoryError:
        problem = "it needs too much memory; see fulltext_memory"
    except Unreadable as error:
        problem, is_substitute = str(error), isinstance(error, Substitute)
    except Exception as error:  # noqa: BLE001, as each library has its own for a damaged file
        problem = f"it is damaged or encrypted: {str(error)[:200]}"
    counts = extractor.format, extractor.pages, extractor.ocr_pages
    flags = bool(extractor.lacking), is_substitute
    json.dump([text, *counts, problem or extractor.lacking, *flags], sys.stdout)


if __name__ == "__main__":
    main()
