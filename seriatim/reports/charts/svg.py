"""matplotlib's SVG, made fit to stand inside an HTML page under a strict Content-Security-Policy."""

import hashlib
import re
from collections.abc import Mapping
from xml.etree import ElementTree

from markupsafe import Markup

_STYLES_KEPT = ("fill", "stroke", "opacity", "font-size", "font-weight", "text-anchor")
_REFERENCE = re.compile(r"(?:^|url\()#([\w-]+)")


def inline(drawing: str, *, description: str, texts: Mapping[str, str]) -> Markup:
    """`drawing` with no stylesheet, namespace or fixed size, its own ids, and `texts` put in place."""
    root = ElementTree.fromstring(drawing)
    for element in root.iter():
        element.tag = _local(element.tag)
        element.attrib = {_local(key): value for key, value in element.attrib.items()}
        # A policy that forbids inline styles allows the same properties as attributes.
        for declaration in element.attrib.pop("style", "").split(";"):
            key, _, value = map(str.strip, declaration.partition(":"))
            if key.startswith(_STYLES_KEPT):
                element.set(key, value)
        if element.tag == "text":
            element.text = texts.get(element.text or "", element.text)
        else:
            element.text = None
        element.tail = None
    for parent in list(root.iter()):
        parent[:] = [child for child in parent if child.tag not in ("style", "metadata")]
    _rename_ids(root, "chart-" + hashlib.sha256((drawing + description).encode()).hexdigest()[:8])
    root.attrib = {"viewBox": root.attrib["viewBox"], "role": "img", "aria-label": description}
    return Markup(ElementTree.tostring(root, encoding="unicode"))


def _local(qualified: str) -> str:
    return qualified.rpartition("}")[2]


def _rename_ids(root: ElementTree.Element, prefix: str) -> None:
    """Ids are shared by the whole page, and matplotlib's repeat from one chart to the next."""
    renamed: dict[str, str] = {}
    for element in root.iter():
        if "d" in element.attrib:
            element.set("d", " ".join(re.sub(r"(\.\d\d)\d+", r"\1", element.attrib["d"]).split()))
        for key in ("href", "clip-path"):
            if found := _REFERENCE.search(element.get(key, "")):
                new = renamed.setdefault(found[1], f"{prefix}-{len(renamed)}")
                element.set(key, element.attrib[key].replace(found[1], new))
    for element in root.iter():
        if (old := element.attrib.pop("id", None)) in renamed:
            element.set("id", renamed[old])
