"""What a user does in the workbench."""

import json
from itertools import zip_longest
from pathlib import Path

SALES = Path(__file__).parents[2] / "examples/sales.csv"
ROWS = [line.split(",") for line in SALES.read_text().split()[1:]]
# Firefox hands its driver no bodies and no downloads, so the page keeps the last of each.
RECORDER = """
const send = fetch;
Object.assign(globalThis, { bodies: {}, answers: {} });
globalThis.fetch = async (path, init) => {
  bodies[path] = init.body;
  const response = await send(path, init);
  answers[path] = response.clone().text().catch(() => null);
  return response;
};
if (navigator.userAgent.includes("Firefox")) {
  const blobs = new Map();
  const createUrl = URL.createObjectURL;
  URL.createObjectURL = (blob) => {
    const url = createUrl(blob);
    blobs.set(url, blob);
    return url;
  };
  HTMLAnchorElement.prototype.click = function () {
    globalThis.saved = blobs.get(this.href).text().then((text) => [this.download, text.replaceAll("\\r\\n", "\\n")]);
  };
}
"""


def untidy_sales():
    """With a mistyped value in 2019-05, and a step up in 2023-06."""
    values = [600 if index == 40 else float(x) + 220 * (index >= 89) for index, (_, x) in enumerate(ROWS)]
    return "month,sales\n" + "".join(f"{month},{x:.1f}\n" for (month, _), x in zip(ROWS, values, strict=True))


def csv_of(**columns):
    """Shorter columns end in empty cells."""
    rows = [list(columns), *zip_longest(*columns.values(), fillvalue="")]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def settle(page):
    page.locator("#progress").wait_for(state="hidden")


def press(page, name):
    page.get_by_role("button", name=name).first.click()
    settle(page)


def upload(page, text, name="data.csv"):
    page.locator("#file").set_input_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})
    settle(page)


def fit(page, order, seasonal=(0, 0, 0)):
    for field, value in zip(("ar", "diff", "ma", "sar", "sdiff", "sma"), (*order, *seasonal), strict=True):
        page.locator(f"#{field}").fill(str(value))
    press(page, "Fit this model")


def saved_by(page, action):
    """The name and the text of the file that an action downloads."""
    if page.context.browser.browser_type.name == "firefox":  # its driver reports no downloads, so the link is read
        page.evaluate("globalThis.saved = null")
        action()
        return tuple(page.evaluate("saved"))
    with page.expect_download() as started:
        action()
    return started.value.suggested_filename, started.value.path().read_text(encoding="utf-8-sig")


def download(page, name, step="#forecast"):
    return saved_by(page, page.locator(step).get_by_role("button", name=name).first.click)


def last_body(page, route):
    """The text of the last request to a route."""
    return page.evaluate("route => bodies[`v1/${route}`]", route)


def sent(page, route, action):
    """The request that an action makes, and the answer, with the numbers of the request as written."""
    with page.expect_response(f"**/v1/{route}"):
        action()
    settle(page)
    answer = page.evaluate("route => answers[`v1/${route}`]", route)
    return json.loads(last_body(page, route), parse_float=str), json.loads(answer)


def drawn(page, step):
    """The points of each labelled line or set of marks in a step's chart."""
    script = "c => Chart.getChart(c).data.datasets.map(d => [d.label, d.data.map(p => [p.x, p.y])])"
    return dict(page.locator(f"{step} canvas").first.evaluate(script))


def drop(page, text, name):
    script = "([text, name]) => { const d = new DataTransfer(); d.items.add(new File([text], name)); return d; }"
    page.dispatch_event("body", "drop", {"dataTransfer": page.evaluate_handle(script, [text, name])})


def copy_curl(page):
    page.locator("#forecast").get_by_role("button", name="Copy as curl").click()
    page.locator(".badge", has_text="Copied").wait_for()
    return page.evaluate("navigator.clipboard.readText()")


def error_at(page, selector):
    """The message that a field points to, which is how a screen reader finds it."""
    return page.locator(f"#{page.locator(selector).get_attribute('aria-describedby')}").inner_text()
