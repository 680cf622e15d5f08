"""How a regressor drives the series: after a delay, with a response that builds and fades."""

from collections.abc import Sequence
from dataclasses import dataclass

from arbima.model.errors import require
from arbima.model.inputs.allowed import Count
from arbima.model.inputs.conform import conform


@dataclass(frozen=True)
class Transfer:
    """Replaces a regressor's coefficient with ω(B)/δ(B) · B^delay.

    Before its first value, the regressor is taken always to have had that value.
    """

    regressor: str
    """The regressor's name. For `gas` the parameters are `gas_omega0`, `gas_omega1`, `gas_delta1` and so on."""
    delay: Count = 0
    """How many steps pass before the regressor has any effect."""
    numerator: Count = 0
    """The degree of ω(B) = ω₀ + ω₁B + …"""
    denominator: Count = 0
    """The degree of δ(B) = 1 − δ₁B − …, whose roots lie outside the unit circle."""

    def __post_init__(self) -> None:
        conform(self, "/model/transfers")


def check_transfers(transfers: Sequence[Transfer]) -> None:
    names: set[str] = set()
    for index, transfer in enumerate(transfers):
        pointer = f"/model/transfers/{index}"
        name = transfer.regressor
        require(name not in names, f"The regressor {name!r} has two transfers. Give it one.", f"{pointer}/regressor")
        names.add(name)
