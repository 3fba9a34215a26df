"""Opens a map file of any kind, which it tells by the content and not by the name."""

import codecs
from dataclasses import replace
from pathlib import Path

from planner.importers.maps.features import Features, parsed_json
from planner.importers.maps.geojson import geojson_features
from planner.importers.maps.imdf import imdf_features
from planner.importers.maps.osm import osm_features
from planner.importers.maps.osm_xml import osm_document
from planner.storage import limits
from planner.storage.paths import is_folder
from planner.storage.problems import refuse

MAP_SUFFIXES = (".geojson", ".json", ".osm", ".xml", ".zip", ".imdf")
_PACKED = (b"\x1f\x8b", b"BZh")
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"%PDF", b"GIF8", b"II*\0", b"MM\0*")
_HEAD_BYTES = 400


def is_map(path: Path) -> bool:
    """Whether a file is meant as a map. A spreadsheet can be XML too."""
    if path.suffix.lower() not in MAP_SUFFIXES or is_folder(path):
        return False
    try:
        with path.open("rb") as file:
            return path.suffix.lower() != ".xml" or b"<osm" in file.read(5 * _HEAD_BYTES).replace(b"\0", b"")
    except OSError:
        return True


def read_features(path: Path) -> Features:
    """The shapes in a GeoJSON, Overpass JSON, .osm or IMDF file. Raises `InputError` if it cannot be used."""
    source, content = path.name, limits.read_bytes(path)
    if not content.strip():
        raise refuse(source, "is empty")
    if content.startswith(b"PK"):
        return imdf_features(source, content)
    if content.startswith(_PICTURES):
        raise refuse(source, "is a picture, not a map's shapes; lay it under the drawing with Floor plan")
    if content.startswith(_PACKED):
        raise refuse(source, "is compressed; unpack it first")
    if b"OSMHeader" in content[:_HEAD_BYTES]:
        raise refuse(source, "is a PBF file, which Gateside does not read; export the airport as an .osm file")
    marks = codecs.BOM_UTF8 + codecs.BOM_UTF16 + b"\0 \t\r\n"
    if content[:_HEAD_BYTES].lstrip(marks).startswith(b"<"):
        return osm_features(source, osm_document(source, content.lstrip()))
    root, warnings = parsed_json(source, content)
    is_overpass = isinstance(root, dict) and isinstance(root.get("elements"), list)
    features = osm_features(source, root) if is_overpass else geojson_features(source, root)
    return replace(features, warnings=(*warnings, *features.warnings))
