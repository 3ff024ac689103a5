"""How the types and parameters of emgcore.h appear in C#."""
from dataclasses import dataclass
from typing import Optional

from c_header import Function, Variable

_NUMBERS = {
    "emg_status": "int",
    "size_t": "UIntPtr",
    "uint8_t": "byte",
    "int16_t": "short",
    "int32_t": "int",
    "uint32_t": "uint",
    "int64_t": "long",
    "uint64_t": "ulong",
    "float": "float",
    "double": "double",
    "emg_progress": "IntPtr",
}
_KEYWORDS = {"in", "out", "ref", "base", "event", "fixed", "lock", "object", "params", "string"}

# C does not say whether a pointer that is written to leads to one number or to many. These names do.
_ARRAYS = {
    "sos", "density", "squared", "phase", "biphase", "bispectrum", "values", "channel_map", "discharges", "bytes",
    "rates_hz", "mean", "sd", "counts", "is_used",
}
_SINGLE_NUMBERS = {
    "out", "gain", "phase_rad", "delay_s", "bin_width_hz", "row", "column", "spacing_mm", "a", "b", "segments",
    "silhouette", "threshold",
}


@dataclass(frozen=True)
class Parameter:
    """One parameter of a C function: as it is imported, and as a public method offers it and passes it on."""

    imported: str
    offered: Optional[str]
    passed: str


def type_of(variable: Variable) -> str:
    return _NUMBERS.get(variable.type, variable.type)


def name_of(variable: Variable) -> str:
    return f"@{variable.name}" if variable.name in _KEYWORDS else variable.name


def parameters_of(function: Function, handles: set[str]) -> list[Parameter]:
    return [_parameter(function, place, handles) for place in range(len(function.parameters))]


def by_reference(variable: Variable) -> Parameter:
    """An array, given by the element at which the call is to start."""
    return _unchanged("ref ", variable)


def null_pointer(variable: Variable) -> Parameter:
    return Parameter(f"IntPtr {name_of(variable)}", None, "IntPtr.Zero")


def _unchanged(modifier: str, variable: Variable) -> Parameter:
    declaration = f"{modifier}{type_of(variable)} {name_of(variable)}"
    return Parameter(declaration, declaration, modifier + name_of(variable))


def _parameter(function: Function, place: int, handles: set[str]) -> Parameter:
    variable = function.parameters[place]
    name = name_of(variable)
    if variable.name == "size":
        sized_struct = [earlier for earlier in function.parameters[:place] if earlier.pointers > 0][-1]
        return Parameter("UIntPtr size", None, f"SizeOf<{sized_struct.type}>()")
    if variable.type in handles:
        return _unchanged("out " if variable.pointers == 2 else "", variable)
    if variable.pointers == 0:
        return _unchanged("", variable)
    if variable.type == "char" and variable.is_const:
        return Parameter(f"[In] byte[] {name}", f"string {name}", f"ToUtf8({name})")
    if _is_array(function, place):
        direction = "[In]" if variable.is_const else "[In, Out]"
        declaration = f"{type_of(variable)}[] {name}"
        return Parameter(f"{direction} {declaration}", declaration, name)
    return _unchanged("in " if variable.is_const else "out ", variable)


def _is_array(function: Function, place: int) -> bool:
    variable = function.parameters[place]
    is_struct = variable.type not in _NUMBERS
    if is_struct:
        has_capacity = any(later.name == "capacity" for later in function.parameters[place:])
        has_count = any(later.name == "count" and later.pointers == 0 for later in function.parameters[place:])
        is_settings = variable.type.endswith("_settings")
        return (has_count and not is_settings) or (has_capacity and not variable.is_const)
    if variable.type == "size_t" and not variable.is_const:
        return False
    if variable.is_const or variable.type == "float" or variable.name in _ARRAYS:
        return True
    if variable.name in _SINGLE_NUMBERS:
        return False
    raise ValueError(f"Add '{variable.name}' of {function.name} to _ARRAYS or _SINGLE_NUMBERS in {__file__}.")
