"""Writes the interface of this version to a folder of its own: python -m tests.released.record"""

import json
import re
from pathlib import Path

import arbima
from arbima_service.cli.commands import app
from arbima_service.settings import Settings
from tests.released import names, replay, switches

HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/openapi.json"))


def read(release, part):
    return json.loads((HERE / release / f"{part}.json").read_text(encoding="utf-8"))


def write(document, parent=HERE):
    """`document` is the text of the OpenAPI document. A release's folder is never written twice."""
    openapi = json.loads(document)
    parts = {
        "library": names.describe(arbima, arbima.__all__),
        "commands": switches.commands(app),
        "settings": switches.settings(Settings),
        **_answers(openapi),
    }
    folder = parent / openapi["info"]["version"]
    folder.mkdir()
    (folder / "openapi.json").write_text(document, encoding="utf-8")
    for name, part in parts.items():
        (folder / f"{name}.json").write_text(_layout(part) + "\n", encoding="utf-8")
    return folder


def _answers(openapi):
    """The fields of each example's answer, and each stored model with what it forecasts."""
    fields = {}
    models = []
    for label, (operation, request) in replay.examples(openapi).items():
        answer = replay.answer(operation, request)
        fields[label] = sorted(replay.fields(answer))
        if operation == "fit" and "forecast" in request:
            stored = {"series": request["series"], "model": answer["model"], "forecast": request["forecast"]}
            models.append({"request": stored, "forecasts": replay.forecasts(replay.answer("forecast", stored))})
    return {"answers": fields, "models": models}


def _layout(value, indent=""):
    """JSON with each short entry on one line."""
    text = json.dumps(value, ensure_ascii=False)
    if len(text) <= 120 or not isinstance(value, dict | list) or re.fullmatch(r"\[[-\d., ]*\]", text):
        return text
    inner = indent + " "
    if isinstance(value, dict):
        lines = [f"{inner}{json.dumps(name)}: {_layout(item, inner)}" for name, item in value.items()]
    else:
        lines = [inner + _layout(item, inner) for item in value]
    return "\n".join([text[0], ",\n".join(lines), indent + text[-1]])


if __name__ == "__main__":
    print(write((HERE.parents[1] / "openapi" / "openapi.json").read_text(encoding="utf-8")))
