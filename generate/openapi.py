"""The OpenAPI document, as it is stored."""

import json

from arbima_service.api.openapi import document

PATH = "openapi/openapi.json"


def text():
    return json.dumps(document(), indent=2, ensure_ascii=False) + "\n"
