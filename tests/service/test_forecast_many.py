import httpx
import pytest

from arbima_service import rounds
from arbima_service.limits import Limits
from arbima_service.operations import run
from arbima_service.schemas.examples import EXAMPLES
from arbima_service.schemas.text.writing import write_exact
from tests.support.answers import answered

GOOD = EXAMPLES["forecast_many"][0]
SERIES = GOOD["items"][0]["series"]


def with_item(keys, series):
    return GOOD | {"items": [*GOOD["items"], {"keys": keys, "series": series}]}


def test_the_workers_share_the_jobs_and_the_forecasts_add_up(service):
    body = with_item({"shop": "west"}, {"values": [1, "2"]})
    answer = httpx.post(f"{service.url}/v1/forecast-many", json=body, trust_env=False, timeout=60).json()
    north, south, west, total = [*answer["items"], *answer["groups"]]
    means = [[step["mean"]["estimate"] for step in each["forecast"]["steps"]] for each in (north, south, total)]
    assert means[2] == pytest.approx([a + b for a, b in zip(*means[:2], strict=True)])
    assert west["error"]["errors"][0]["pointer"] == "/items/2/series/values/1"
    assert total["keys"] == {}
    assert "shop='west'" in total["warnings"][-1]["message"]


@pytest.mark.parametrize(
    ("series", "pointer"),
    [
        (SERIES | {"time_zone": "Mars/Olympus"}, "/items/2/series/time_zone"),
        (SERIES | {"frequency": "month"}, "/items/2/series/frequency"),
        (SERIES | {"regressors": [{"name": "price", "values": list(range(40))}]}, "/items/2/regressors"),
    ],
)
def test_an_items_error_names_it(series, pointer):
    *good, bad = answered("forecast_many", with_item({"shop": "west"}, series))["items"]
    assert [item["error"] for item in good] == [None, None]
    assert bad["error"]["detail"].startswith("The item (shop='west'): ")
    assert bad["error"]["errors"][0]["pointer"] == pointer


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        (with_item({"shop": "north"}, SERIES), 422, "Items 0 and 2 have the same keys, (shop='north')"),
        (with_item({"depot": "x"}, SERIES) | {"groups": [["shop"]]}, 422, "(depot='x') has no key 'shop'"),
        (with_item({"shop": 3}, SERIES), 422, "/items/2/keys/shop"),
        (GOOD | {"items": GOOD["items"] * 2}, 413, "ARBIMA_MAX_ITEMS"),
    ],
)
def test_a_fault_of_the_whole_request_is_refused(body, status, cause):
    reply = run("forecast_many", write_exact(body), Limits(max_items=3), 60)
    assert (reply.status, cause in reply.body.decode()) == (status, True), reply.body


def test_thousands_of_items_are_taken_and_each_job_carries_only_its_own():
    items = [{"keys": {"shop": str(shop)}, "series": {"values": [1, 2, 3]}} for shop in range(3000)]
    first = rounds.begin(write_exact({"items": items, "forecast": {"horizon": 1}}), Limits(), 60)
    assert len(first.jobs) == 3000
    assert max(map(len, first.jobs)) < 3000
