"""What every kind of install must do."""

import re

from tests.support.jobs import quick_fit


def check_working(service):
    assert service.client.post("/v1/fit", json=quick_fit()).json()["certificate"]["status"] == "proved"
    for page in ("/", "/docs"):
        assets = re.findall(r'(?:src|href)="(/?static[^"]+)"', service.client.get(page).text)
        assert {service.client.get(asset).status_code for asset in assets} == {200}


def compilations(service):
    return sum("compiling" in line["message"] for line in service.logs())
