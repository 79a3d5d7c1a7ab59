"""The arguments just as the caller gave them: their types, defaults and names.

A default can be told from the same value given by the caller, since ``auto=True``
chooses only what was left out. `read_request` checks the arguments.
"""

import datetime as dt
import inspect
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, Protocol, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from .._common import T
from .._lattice.grid import HexGrid


@dataclass(frozen=True)
class _Default:
    value: object

    def __repr__(self) -> str:
        return repr(self.value)  # so that help() shows the plain default


def default(value: T) -> T:
    """Mark a value in a signature as one that the caller did not give."""
    return cast(T, _Default(value))


class _Chosen(inspect.Parameter):
    """A parameter whose plain default would mislead in ``help()``."""

    def __str__(self) -> str:
        return f"{self.name}: {self.annotation!r} = <chosen>"


class _Placeholder:
    def __repr__(self) -> str:
        return "<chosen>"


class _Signature(inspect.Signature):
    """From Python 3.14, a signature no longer asks its parameters for their text."""

    def format(self, **options: Any) -> str:
        """What ``help()`` and ``str`` show, on the Pythons that call this."""
        parameters = [
            each.replace(default=_Placeholder()) if isinstance(each, _Chosen) else each
            for each in self.parameters.values()
        ]
        shown: Any = inspect.Signature(
            parameters, return_annotation=self.return_annotation
        )
        return str(shown.format(**options))


def showing_choices(function: T) -> T:
    """Let ``help()`` show what a function with ``auto=True`` chooses."""
    signature = inspect.signature(cast(Any, function))
    parameters = [
        _Chosen(name, each.kind, default=each.default, annotation=each.annotation)
        if is_unset(each.default) and name != "bw_adjust"
        else each
        for name, each in signature.parameters.items()
    ]
    _set_parameters(function, parameters)
    return function


def _set_parameters(function: Any, parameters: list[inspect.Parameter]) -> None:
    returned = inspect.signature(function).return_annotation
    function.__signature__ = _Signature(parameters, return_annotation=returned)


def showing_keywords_of(other: Any, names: Container[str]) -> Callable[[T], T]:
    """Let ``help()`` and notebooks show some keywords that a function passes on."""

    def decorate(function: T) -> T:
        signature = inspect.signature(cast(Any, function))
        *own, rest = signature.parameters.values()
        theirs = inspect.signature(other).parameters.values()
        passed_on = [each for each in theirs if each.name in names]
        parameters = [*own, *passed_on, rest.replace(annotation="Any")]
        _set_parameters(function, parameters)
        return function

    return decorate


def is_unset(value: object) -> bool:
    """Say whether an argument was left out."""
    return isinstance(value, _Default)


def value_of(argument: T) -> T:
    """Give an argument, or its default if it was left out."""
    return cast(T, argument.value) if isinstance(argument, _Default) else argument


def with_defaults(arguments: T) -> T:
    """Give a dataclass of arguments with plain values in place of the marked ones."""
    values = {name: value_of(value) for name, value in vars(arguments).items()}
    return cast(T, replace(cast(Any, arguments), **values))


def given(arguments: Any) -> dict[str, Any]:
    """The fields of a dataclass of arguments that differ from leaving them out."""
    return {
        field.name: value
        for field in fields(arguments)
        if (value := getattr(arguments, field.name)) is not field.default
        and not is_unset(value)
    }


def changed_from_default(arguments: Any) -> dict[str, Any]:
    """The same without those that only spell their default out, as 0 does False."""
    defaults = {field.name: value_of(field.default) for field in fields(arguments)}

    def is_default(value: object, usual: object) -> bool:
        return value == usual if np.isscalar(value) else value is None and not usual

    each = given(arguments).items()
    return {
        name: value for name, value in each if not is_default(value, defaults[name])
    }


class Table(Protocol):
    """Anything that gives a column for its name, such as a DataFrame or a dict."""

    def __getitem__(self, name: str, /) -> Any: ...


Values: TypeAlias = ArrayLike | str  # one for each point, or the name of a column
Sigma: TypeAlias = Values | dt.timedelta | Literal["scott", "cv"]
Place: TypeAlias = float | str | dt.date | np.datetime64
Extent: TypeAlias = Sequence[Place | None] | ArrayLike
Limits: TypeAlias = Sequence[Sequence[Place | None] | None]
GridSize: TypeAlias = int | tuple[int, int]
Reducer: TypeAlias = Callable[..., Any]
Method: TypeAlias = Literal["center", "average", "exact", "subcell"]
KernelMethod: TypeAlias = Literal["center", "average"]
SigmaUnits: TypeAlias = Literal["data", "sides"]
Scale: TypeAlias = Literal["linear", "log"]
Orientation: TypeAlias = Literal["pointy", "flat"]


@dataclass(frozen=True, kw_only=True)
class BlurArguments:
    """Those that ``.hex.blur`` and the kernels take too."""

    sigma_x: Sigma = default("scott")
    sigma_y: Sigma = default("scott")
    method: Method | None = None
    sigma_units: SigmaUnits = "data"
    rho: Values = default(0.0)
    bounds: Limits | str | None = default(None)
    wrap: Limits | None = None


@dataclass(frozen=True, kw_only=True)
class Arguments(BlurArguments):
    """All that decides the values of the cells."""

    x: Values
    y: Values
    C: Values | None = None
    weights: Values | None = None
    by: Values | None = None
    data: Table | None = None
    reduce_C_function: Reducer = np.mean
    density: bool = False
    gridsize: GridSize = default(100)
    extent: Extent | None = default(None)
    xscale: Scale | None = None
    yscale: Scale | None = None
    orientation: Orientation | None = None
    grid: HexGrid | None = None
    regular: bool = default(False)
    projected: bool = default(False)
    adaptive: bool = False
    bw_adjust: float = default(1.0)
    auto: bool = False
