import re
import socket

import pytest
import yaml

from arbima_service import server
from arbima_service.api.lifecycle import FAREWELL_SECONDS
from arbima_service.environment import strays
from arbima_service.settings import Settings
from arbima_workers.cores import available_cores
from tests.support.manual import ROOT, blocks, page


@pytest.fixture(autouse=True)
def own_logs(monkeypatch):
    monkeypatch.setattr(server, "configure_logs", lambda *_: None)


def test_a_flag_beats_the_environment(monkeypatch):
    monkeypatch.setenv("ARBIMA_PORT", "9000")
    monkeypatch.setenv("ARBIMA_MAX_VALUES", "50")
    settings = Settings(port=9001)
    assert (settings.host, settings.port, settings.limits.max_values) == ("127.0.0.1", 9001, 50)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("CORS_ORIGINS", "https://a.example/secret"),
        ("ROOT_PATH", "//secret"),
        ("PORT", "secret"),
        ("API_KEYS", " , "),
        ("API_KEYS", '["secret"]'),
        ("SCHEDULER", "secret"),
        ("MAX_QUEUE", "-1"),
        ("WORKERS", "0"),
    ],
)
def test_a_wrong_setting_stops_the_start_and_is_named_without_its_value(monkeypatch, name, value):
    monkeypatch.setenv(f"ARBIMA_{name}", value)
    with pytest.raises(SystemExit, match=f"^ARBIMA_{name}: ") as stop:
        server.serve()
    assert "secret" not in str(stop.value)


def test_what_kubernetes_sets_for_its_services_is_passed_over(monkeypatch):
    links = {
        "PORT": "tcp://10.0.0.1:80",
        "PORT_80_TCP_ADDR": "10.0.0.1",
        "SERVICE_HOST": "::1",
        "SERVICE_PORT_HTTP": "80",
    }
    added = {prefix + name: value for prefix in ("ARBIMA_", "ARBIMA_KEYS_") for name, value in links.items()}
    monkeypatch.setenv("ARBIMA_PORT", added["ARBIMA_PORT"])
    assert Settings().port == 8000
    assert list(strays(added, Settings.variables())) == []


@pytest.mark.parametrize(
    "name",
    [
        "ARBIMA_API_KEY",
        "ARBIMA_APIKEYS",
        "ARBIMA_KEYS",
        "arbima_api_kyes",
        "ARBIMA_TOKEN",
        "ARIMA_API_KEYS",
        "ARBIMAAPI_KEYS",
    ],
)
def test_a_near_miss_of_the_keys_stops_the_start(monkeypatch, name):
    monkeypatch.setenv(name, "secret")
    with pytest.raises(SystemExit, match=f"^{name} .* ARBIMA_API_KEYS") as stop:
        server.serve()
    assert "secret" not in str(stop.value)


def test_other_names_are_no_near_miss():
    names = ["ARBIMA_API_URL", "ARBIMA_CACHE_DIR", "ARBIMA_WORKER", "OTHER_API_KEYS", "API_KEYS", "arbima_api_keys"]
    found = dict(strays(dict.fromkeys(names, "1") | {"ARBIMA_API_KEY": ""}, Settings.variables()))
    assert found == {"ARBIMA_API_URL": None, "ARBIMA_WORKER": "ARBIMA_WORKERS"}


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/", {"cpu.max": "250000 100000"}, 3),
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "50000 100000"}, 1),
        ("0::/a/b", {"a/b/cpu.max": "400000 100000", "a/cpu.max": "900000 100000", "c/cpu.max": "1 1"}, 4),
        (
            "3:cpuset:/\n2:cpu,cpuacct:/a",
            {"cpu,cpuacct/a/cpu.cfs_quota_us": "2", "cpu,cpuacct/a/cpu.cfs_period_us": "1"},
            2,
        ),
        ("2:cpuacct,cpu:/unseen/here", {"cpu/cpu.cfs_quota_us": "5", "cpu/cpu.cfs_period_us": "1"}, 5),
        ("2:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 16),
        ("nonsense", {}, 16),
    ],
)
def test_the_tightest_cpu_quota_counts(monkeypatch, tmp_path, groups, files, cores):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(16), raising=False)
    for name, text in {"proc/self/cgroup": groups, **{f"sys/fs/cgroup/{name}": files[name] for name in files}}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert available_cores(tmp_path) == cores


def test_a_port_in_use_is_a_plain_message():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(SystemExit, match="Choose another"):
        server.serve("127.0.0.1", taken.getsockname()[1])


def test_the_manual_has_every_setting_with_its_default():
    rows = dict(re.findall(r"^\| `ARBIMA_(\w+)` \| (.*?) \|", page("reference/settings.md"), re.MULTILINE))
    assert set(rows) >= {name.upper() for name in Settings.model_fields}
    for name, field in Settings.model_fields.items():
        if isinstance(field.default, int):
            assert rows[name.upper()].replace(",", "").split()[0] == str(field.default)


def test_compose_passes_on_every_setting_and_outlasts_the_shutdown():
    service = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]["arbima"]
    passed = {entry.partition("=")[0] for entry in service["environment"]}
    assert Settings.variables() - passed == {"ARBIMA_HOST", "ARBIMA_PORT"}  # the image's own
    assert int(service["stop_grace_period"].removesuffix("s")) > Settings().shutdown_patience + FAREWELL_SECONDS + 1


@pytest.mark.parametrize("name", ["arbima", "worker"])
def test_compose_lets_one_job_have_most_of_its_containers_memory(name):
    service = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"][name]
    (entry,) = (each for each in service["environment"] if each.startswith("ARBIMA_MAX_WORKER_BYTES="))
    share = int(entry.partition(":-")[2].removesuffix("}")) / (int(service["mem_limit"].removesuffix("g")) * 2**30)
    assert 0.8 < share < 0.9


@pytest.mark.contract
def test_the_kubernetes_example_fits_its_schema_and_outlasts_the_shutdown():
    import kubernetes_validate

    deployment, service = yaml.safe_load_all(*blocks("how-to/operations.md", "yaml"))
    for resource in (deployment, service):
        kubernetes_validate.validate(resource, "1.33", strict=True)
    pod = deployment["spec"]["template"]["spec"]
    pause = pod["containers"][0]["lifecycle"]["preStop"]["sleep"]["seconds"]
    assert pod["terminationGracePeriodSeconds"] > pause + Settings().shutdown_patience + FAREWELL_SECONDS + 1
    pod["containers"][0]["readinesProbe"] = {}
    with pytest.raises(kubernetes_validate.ValidationError):
        kubernetes_validate.validate(deployment, "1.33", strict=True)
