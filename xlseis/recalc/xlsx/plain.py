"""The one plain way in which Excel, LibreOffice and the usual libraries spell rows and cells.

The text is the file's bytes as Latin-1, in which a character is a byte, so offsets are the file's.
"""

import re
from functools import lru_cache

from xlseis.package import unescape

# Loose, for speed. `attributes_of` and `decoded` then see that what they are given is plain.
_ATTRIBUTES, _TEXT = r"[^<>/]*+", r"[^<\r]*+"
_SPACE = r'(?:[ ]xml:space="preserve"|)'
#: A cell, the end of a row, the start of one, or else nothing.
ELEMENT = re.compile(
    rf"""
      <c[ ]r="(?P<letters>[A-Z]++)([0-9]++)"(?P<cell>{_ATTRIBUTES})
      (?: />
        | > (?: <f(?P<formula>{_ATTRIBUTES}) (?: /> | >({_TEXT})</f> ) | )
            (?: <v{_SPACE}>(?P<text>{_TEXT})</v> | <v[ ]?/>
              | <is><t{_SPACE}>(?P<inline>{_TEXT})</t></is> | )
          </c> )
    | (</row>)
    | <row[ ]r="([0-9]++)"({_ATTRIBUTES})(/?)>
    |
    """,
    re.VERBOSE | re.ASCII,
)
_PLAIN_ATTRIBUTES = re.compile(r"""(?: [a-zA-Z][a-zA-Z0-9:]*="[-+.:$ \w]*")* ?""", re.ASCII)
_STRING = re.compile(rf"<si><t{_SPACE}>({_TEXT})</t></si>")
_STRINGS_HEAD = re.compile(r"(?:<\?xml[^<>]*>)?\s*<sst [^<>]*>")


class NotPlain(Exception):
    """The XML parser must take over from this row or cell."""


@lru_cache(maxsize=1024)
def attributes_of(text: str) -> dict[str, str]:
    if not _PLAIN_ATTRIBUTES.fullmatch(text):
        raise NotPlain
    pairs = re.findall(r' ([^=]+)="([^"]*)"', text)
    attributes = dict(pairs)
    if len(attributes) < len(pairs) or "r" in attributes:
        raise ValueError("an attribute is given twice")
    return attributes


def decoded(text: str) -> str:
    if not text.isascii():
        text = text.encode("latin-1").decode()
    if "&" not in text:
        return text
    text = text.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", '"')
    text = text.replace("&apos;", "'")
    if text.count("&") != text.count("&amp;"):  # a character by its number
        raise NotPlain
    return text.replace("&amp;", "&")


def plain_strings(xml: bytes) -> list[str] | None:
    """The shared strings, if every one is plain."""
    head, *parts = _STRING.split(xml.decode("latin-1"))
    if not _STRINGS_HEAD.fullmatch(head) or "".join(parts[1::2]).strip() != "</sst>":
        return None
    try:
        return [unescape(decoded(text)) for text in parts[::2]]
    except (NotPlain, ValueError):
        return None
