"""Take docs/how-to/workbench.png from a running service: make_screenshot.py http://127.0.0.1:8000"""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

HERE = Path(__file__).parent
WIDTH = 1280
MARGIN = 24

# The simulated sales, with one mistyped value and a step up for the forecast to find.
rows = [line.split(",") for line in (HERE / "sales.csv").read_text().split()[1:]]
values = [600 if index == 40 else float(x) + 220 * (index >= 89) for index, (_, x) in enumerate(rows)]
text = "month,sales\n" + "".join(f"{month},{x:.1f}\n" for (month, _), x in zip(rows, values, strict=True))

with sync_playwright() as playwright, playwright.chromium.launch(executable_path=shutil.which("chromium")) as browser:
    page = browser.new_page(viewport={"width": WIDTH, "height": 900}, device_scale_factor=1.25)
    page.goto(sys.argv[1])
    page.locator("#file").set_input_files({"name": "sales.csv", "mimeType": "text/csv", "buffer": text.encode()})
    page.locator("#findings").wait_for()
    page.locator("#progress").wait_for(state="hidden")
    box = page.locator("#automatic").bounding_box()
    clip = {"x": 0, "y": 0, "width": WIDTH, "height": box["y"] + box["height"] + MARGIN}
    page.screenshot(path=HERE.parent / "docs/how-to/workbench.png", full_page=True, clip=clip)
