"""OpenStreetMap's XML as the document that Overpass would give in JSON."""

import io
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from planner.storage import limits
from planner.storage.problems import InputError, refuse


def osm_document(source: str, content: bytes) -> dict[str, Any]:
    """Raises `InputError` if the file is not OpenStreetMap's XML, is damaged, or declares entities."""
    try:
        return _read(source, content)
    except InputError:
        raise
    except DefusedXmlException as error:
        raise refuse(source, "declares XML entities, which no OpenStreetMap file does; it was not read") from error
    except (ParseError, LookupError, ValueError) as error:
        raise refuse(source, f"is damaged, or is not XML: {error}") from error


def _read(source: str, content: bytes) -> dict[str, Any]:
    document: dict[str, Any] = {"elements": []}
    depth = 0
    for event, element in iterparse(io.BytesIO(content), ("start", "end")):
        depth += 1 if event == "start" else -1
        limits.check_count(source, depth, limits.MOST_NESTING, "levels of nesting")
        if event == "start" and depth == 1 and element.tag != "osm":
            raise refuse(source, "is XML, but not OpenStreetMap's; save the map as GeoJSON or as an .osm file")
        if event == "end" and depth == 1:
            if element.tag == "remark":
                document["remark"] = element.text
            elif _is_mapped(element):
                document["elements"].append(_element(element))
            element.clear()
    return document


def _is_mapped(element: Element) -> bool:
    """An editor's file keeps what has been deleted in it."""
    is_deleted = element.get("action") == "delete" or element.get("visible") == "false"
    return element.tag in ("node", "way", "relation") and not is_deleted


def _element(element: Element) -> dict[str, Any]:
    made: dict[str, Any] = {**element.attrib, "type": element.tag, **_geometry(element)}
    made["tags"] = {tag.get("k", ""): tag.get("v", "") for tag in element.iterfind("tag")}
    made["members"] = [{**member.attrib, **_geometry(member)} for member in element.iterfind("member")]
    if (centre := element.find("center")) is not None:
        made["center"] = dict(centre.attrib)
    return made


def _geometry(element: Element) -> dict[str, Any]:
    """A way's nodes, and their spots if the file gives them in place."""
    nodes = element.findall("nd")
    spots = [dict(node.attrib) if "lat" in node.attrib else None for node in nodes]
    return {"nodes": [node.get("ref") for node in nodes], "geometry": spots if any(spots) else None}
