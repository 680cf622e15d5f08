"""From bytes to text."""

import codecs
import re
import unicodedata

from arbima.model.results.parts import Notice
from arbima.tables.grid import quote, unreadable

# UTF-32's mark begins with UTF-16's, so it comes first.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 949, 950)] + ["gbk"]
# Python's codecs also include transforms, such as punycode, that no file is saved in.
CHARSETS = re.compile(r"utf-(8|16|32)|cp\d|iso8859|mac-|koi8|euc_|gb|big5|shift_jis|tis-620|ascii")
SAMPLE = 65536


def decode(data: bytes, encoding: str | None, warnings: list[Notice]) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    name = _known(encoding) if encoding else _marked(data)
    if name is None:
        text, name = _unmarked(data, warnings)
    else:
        try:
            text = data.decode(name)
        except UnicodeError:
            raise unreadable(f"The file is not valid {name}. Name its encoding with encoding.", "encoding") from None
    head = text[:SAMPLE]
    if head.startswith("%PDF") or len(re.findall(r"[\x01-\x08\x0e-\x19]", head)) * 50 > len(head):
        raise unreadable("The file is neither text nor a workbook. Save the table as CSV or xlsx.")
    text = unicodedata.normalize("NFC", text)  # so that an accent is one character, however it was typed
    return text.replace("\ufeff", "").replace("\0", "").rstrip("\x1a"), name


def _known(encoding: str) -> str:
    try:
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        name = ""
    if not CHARSETS.match(name):
        raise unreadable(f"{quote(encoding)} is not a known encoding. Try utf-8, utf-16 or cp1252.", "encoding")
    return name


def _marked(data: bytes) -> str | None:
    for mark, name in MARKS.items():
        if data.startswith(mark):
            return name
    # Without a mark, UTF-16 shows in the zero half of each digit.
    head = data[:SAMPLE]
    even = head[0::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) * 4 > len(head) and min(even, odd) * 10 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _unmarked(data: bytes, warnings: list[Notice]) -> tuple[str, str]:
    try:
        return data.decode(), "utf-8"
    except UnicodeDecodeError as error:
        nearby = data[max(error.start - 8 * SAMPLE, 0) : error.start + 8 * SAMPLE]
        name = _code_page(b"\n".join(line for line in nearby.splitlines() if not line.isascii())[:SAMPLE])
    message = f"The file does not mark its encoding and was read as {name}. If a name looks wrong, set encoding."
    warnings.append(Notice("encoding_assumed", message))
    return data.decode(name, errors="replace"), name


def _code_page(sample: bytes) -> str:
    text = sample.decode(errors="replace")
    broken = text.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f]", text)) > 3 * broken:
        return "utf-8"  # with a stray byte
    # Western text has its accents one or two at a time; statistics on so few letters do worse than this rule.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1252"
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    words = b" ".join(re.findall(rb"(?<![@-~\x80-\xff])[@-~]*[\x80-\xff][@-~\x80-\xff]*", sample))
    best = from_bytes(words, cp_isolation=CODE_PAGES).best()
    return "cp1252" if best is None else best.encoding
