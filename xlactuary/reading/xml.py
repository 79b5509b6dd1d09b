"""XML from users' files, whose entities are never expanded."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lxml.etree import _Element as Element


def declares_dtd(data: bytes) -> bool:
    """Only a DTD can declare entities, and no format that we read needs one."""
    return b"<!DOCTYPE" in data.replace(b"\0", b"")  # in UTF-16 too


def parse_xml(data: bytes) -> "Element":
    """Raises ValueError, with words that can follow the file's name."""
    from lxml import etree

    if declares_dtd(data):
        raise ValueError("declares a DTD, which may hold entities")
    try:
        return etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True))
    except etree.XMLSyntaxError as error:
        raise ValueError(f"is not well-formed XML ({error.msg})") from None
