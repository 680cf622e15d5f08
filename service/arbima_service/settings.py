"""The service's settings. Each is the environment variable ARBIMA_<NAME>, and so is each of the limits."""

import re
from typing import Annotated, Literal, TypeAlias

from pydantic import Field, NonNegativeInt, PositiveInt, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from arbima_service.environment import PREFIX, is_link_address
from arbima_service.limits import Limits
from arbima_workers.cores import available_cores

Seconds: TypeAlias = Annotated[float, Field(gt=0, le=10**6)]

_PORT = 8000
_ORIGIN = re.compile(r"\*|[a-z][a-z0-9+.-]*://[^/?#*@\s]+")


class Settings(BaseSettings, Limits):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: int = Field(_PORT, ge=0, le=65535)
    workers: PositiveInt = Field(default_factory=lambda: available_cores())
    api_keys: Annotated[list[SecretStr], NoDecode] = []
    scheduler: str | None = Field(None, pattern=r"^(tcp|tls)://\S+:\d+$")
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["auto", "json", "plain"] = "auto"
    cors_origins: Annotated[list[str], NoDecode] = []
    root_path: str = ""
    max_queue: NonNegativeInt = 256
    max_seconds: Seconds = 60
    max_queue_seconds: Seconds | None = None
    shutdown_seconds: Seconds | None = None
    max_worker_bytes: PositiveInt | None = None

    @field_validator("port", mode="before")
    @classmethod
    def _not_a_link(cls, port: object) -> object:
        """Kubernetes sets ARBIMA_PORT=tcp://… for a Service named `arbima`. That is the Service's port, not ours."""
        return _PORT if is_link_address(port) else port

    @field_validator("api_keys", mode="before")
    @classmethod
    def _split_keys(cls, keys: object) -> object:
        if not isinstance(keys, str):
            return keys
        # A value that holds no key, or a list in another notation, is a mistake and must not leave the service open.
        found = keys.replace(",", " ").split()
        if not found or any(mark in keys for mark in "[]\"'"):
            raise ValueError("give one or more keys, separated by commas, with no quotes or brackets")
        return found

    @field_validator("cors_origins", mode="before")
    @classmethod
    def _split_origins(cls, origins: object) -> object:
        if not isinstance(origins, str):
            return origins
        found = [origin.removesuffix("/") for origin in origins.lower().replace(",", " ").split()]
        if not all(map(_ORIGIN.fullmatch, found)):
            raise ValueError("give origins such as https://example.org, with no path and separated by commas, or *")
        return found

    @field_validator("root_path")
    @classmethod
    def _plain_path(cls, path: str) -> str:
        if not re.fullmatch(r"(/[\w~-][\w.~-]*)*/?", path, re.ASCII):
            raise ValueError("give a path such as /forecasts")
        return path.removesuffix("/")

    @field_validator("log_level", "log_format", mode="before")
    @classmethod
    def _any_case(cls, word: str) -> str:
        return word.lower()

    @classmethod
    def variables(cls) -> set[str]:
        """The library itself reads the folder of its cache."""
        return {PREFIX + name.upper() for name in [*cls.model_fields, "cache_dir"]}

    @property
    def limits(self) -> Limits:
        """The part that crosses to a worker, without the keys."""
        return Limits(**self.model_dump(include=set(Limits.model_fields)))

    @property
    def queue_patience(self) -> float:
        return self.max_queue_seconds or max(60, self.max_seconds)

    @property
    def shutdown_patience(self) -> float:
        """By default, enough for a job that has just begun."""
        return self.shutdown_seconds or self.max_seconds + 5
