from pathlib import Path

from generate import keywords

ROOT = Path(__file__).parents[1]

if __name__ == "__main__":
    (ROOT / keywords.PATH).write_text(keywords.text(), encoding="utf-8")

    from generate import manual, openapi  # these load the calls, which import the file above

    for module in (openapi, manual):
        (ROOT / module.PATH).write_text(module.text(), encoding="utf-8")
