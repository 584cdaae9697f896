"""The three schemas, by the names of their files."""

from collections.abc import Callable
from functools import partial

from converter.schema.json_schema import json_schema
from converter.schema.xsd import xsd

XSD_1_0, XSD_1_1, JSON_SCHEMA = "ge06.xsd", "ge06-1.1.xsd", "ge06.schema.json"
SCHEMAS: dict[str, Callable[[], str]] = {
    XSD_1_0: partial(xsd, with_assertions=False),
    XSD_1_1: partial(xsd, with_assertions=True),
    JSON_SCHEMA: json_schema,
}
