"""The C library through ctypes, which releases the GIL for each call. Structs, constants and prototypes are read from its header."""
import ctypes
import re
import reprlib
import weakref
from pathlib import Path
from types import TracebackType
from typing import Any, Optional, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Kind = TypeVar("Kind")
Self = TypeVar("Self", bound="Object")

_HEADER = re.sub(r"/\*.*?\*/", "", Path(__file__).with_name("emgcore.h").read_text(), flags=re.S)
_TYPES: dict[str, Any] = {"size_t": ctypes.c_size_t, "double": ctypes.c_double, "float": ctypes.c_float, "int32_t": ctypes.c_int32,
                          "uint32_t": ctypes.c_uint32, "int64_t": ctypes.c_int64, "uint64_t": ctypes.c_uint64}
_PARAMETERS: dict[str, list[tuple[str, Any]]] = {}
CONSTANTS = {name: int(value) for name, value in re.findall(r"\bEMG_(\w+) = (-?\d+)", _HEADER)}
library = ctypes.CDLL(str(Path(__file__).parent / "lib/libemgcore.so"))


class Error(RuntimeError):
    """A failure that is not a bad value (ValueError) or a lack of memory (MemoryError), such as the use of a closed object."""


def _declared(text: str) -> tuple[str, Any]:
    return re.findall(r"\w+", text)[-1], ctypes.c_void_p if "*" in text else _TYPES[text.split()[0]]


for _name, _body in re.findall(r"typedef struct (\w+) \{(.*?)\}", _HEADER, flags=re.S):
    _TYPES[_name] = type(_name, (ctypes.Structure,), {"_fields_": [_declared(field) for field in _body.split(";")[:-1]]})
for _result, _name, _parameters in re.findall(r"^(emg_status |void |const char \*)(\w+)\((.*?)\);", _HEADER, flags=re.S | re.M):
    _function = getattr(library, _name)
    _PARAMETERS[_name] = [_declared(p) for p in _parameters.split(",") if p != "void"]
    _function.argtypes = [kind for _, kind in _PARAMETERS[_name]]
    _function.restype = {"emg_status ": ctypes.c_int32, "void ": None}.get(_result, ctypes.c_char_p)


def _converted(value: Any, kind: Any, name: str) -> Any:
    """The value as its C type. A number may come as an array of one; ctypes alone would wrap an integer around in silence."""
    if kind is ctypes.c_void_p:
        return value.ctypes.data if isinstance(value, np.ndarray) else ctypes.addressof(value) if isinstance(value, (ctypes.Structure, ctypes.Array)) else value
    number, whole = np.asarray(value).item() if np.size(value) == 1 else None, kind not in (ctypes.c_double, ctypes.c_float)
    if not isinstance(number, int if whole else (int, float)):
        raise TypeError(f"{name} is {reprlib.repr(value)}; it must be {'an integer' if whole else 'a number'}.")
    if whole and kind(number).value != number:
        raise ValueError(f"{name} is {number}, which is out of range.")
    return number


def expect(value: Kind, kind: type[Kind], name: str) -> Kind:
    if not isinstance(value, kind):
        raise TypeError(f"{name} is {reprlib.repr(value)}; it must be of the type {kind.__name__}.")
    return value


def frozen(settings: object, name: str, kind: Any) -> None:
    """Turns a field that holds an array into nested tuples, so that its dataclass compares and hashes."""
    def nested(item: Any) -> Any:
        return tuple(map(nested, item)) if isinstance(item, list) else item
    if (value := getattr(settings, name)) is not None:
        object.__setattr__(settings, name, nested(_array(value, kind, name).tolist()))


def call(name: str, *args: Any) -> None:
    status = getattr(library, "emg_" + name)(*(_converted(a, kind, label) for a, (label, kind) in zip(args, _PARAMETERS["emg_" + name], strict=True)))
    if status != 0:
        failure = {CONSTANTS["ERROR_ARGUMENT"]: ValueError, CONSTANTS["ERROR_MEMORY"]: MemoryError}.get(status, Error)
        raise failure(library.emg_last_error().decode())


def results(kinds: list[Any], name: str, *args: Any) -> list[Any]:
    """Calls a function whose last arguments are its results."""
    outs = [kind() for kind in kinds]
    call(name, *args, *map(ctypes.byref, outs))
    return [out.value for out in outs]


def count(name: str, *args: Any) -> int:
    return int(results([ctypes.c_size_t], name, *args)[0])


def text(name: str, *args: Any) -> str:
    buffer = ctypes.create_string_buffer(count(name, *args, None, 0) + 1)
    call(name, *args, buffer, len(buffer), None)
    return buffer.value.decode()


def record(kind: str, name: str, *args: Any) -> dict[str, Any]:
    """Calls a function that fills a struct, and returns its fields."""
    def fields(struct: Any) -> dict[str, Any]:
        values = {field: getattr(struct, field) for field, _ in struct._fields_ if field not in ("size", "reserved")}
        return {field: fields(v) if isinstance(v, ctypes.Structure) else v for field, v in values.items()}
    out = _TYPES["emg_" + kind]()
    call(name, *args, out, *([ctypes.sizeof(out)] if hasattr(out, "size") else []))
    return fields(out)


def dtype(kind: str) -> np.dtype[np.void]:
    return np.dtype(_TYPES["emg_" + kind])


def names(prefix: str) -> dict[str, int]:
    """An enum's values, by the names that the command line and scenarios use."""
    return {key[len(prefix) + 1:].lower().replace("_", "-"): value for key, value in CONSTANTS.items() if key.startswith(prefix + "_")}


def choice(prefix: str, name: str) -> int:
    if name not in names(prefix):
        raise ValueError(f"{name!r} is not one of {', '.join(names(prefix))}.")
    return names(prefix)[name]


def settings(kind: str, /, **values: Any) -> Any:
    """The library's defaults, with each value that is not None. What the struct points to lives as long as it does."""
    struct = _TYPES[f"emg_{kind}_settings"]()
    call(f"{kind}_settings_init", struct, ctypes.sizeof(struct))
    kinds = dict(struct._fields_)
    struct.kept = []
    for name, value in values.items():
        if name not in kinds or name in ("size", "reserved"):
            raise TypeError(f"{name} is not a setting; the settings are {', '.join(k for k in kinds if k not in ('size', 'reserved'))}.")
        value = ctypes.create_string_buffer(value.encode()) if isinstance(value, str) and kinds[name] is ctypes.c_void_p else value
        struct.kept.append(value)
        if value is not None:
            setattr(struct, name, _converted(value, kinds[name], name))
    return struct


def unmasked(x: ArrayLike) -> NDArray[Any]:
    """A masked sample is a missing one."""
    return np.where(np.ma.getmaskarray(x), np.nan, x) if np.ma.is_masked(x) else np.asarray(x)


def _array(x: ArrayLike, kind: Any, name: str) -> NDArray[Any]:
    array, whole = unmasked(x), np.dtype(kind).kind == "i"
    if array.size and (array.dtype.kind not in ("iu" if whole else "biufO") or whole and array.dtype != kind and (array.astype(kind) != array).any()):
        raise TypeError(f"{name} holds {array.dtype}; it must hold {'integers of 32 bits' if whole else 'real numbers'}.")
    return np.require(array, kind, ["C_CONTIGUOUS", "ALIGNED"])


def contiguous(x: ArrayLike, name: str, kind: Any, *shape: Optional[int]) -> NDArray[Any]:
    """The array itself if its layout suits, else a copy. None in the shape is any length. A single row or column is a vector."""
    array = _array(x, kind, name)
    array = array.ravel() if len(shape) == 1 and array.ndim == 2 and 1 in array.shape else array
    if array.ndim != len(shape) or any(n is not None and n != m for n, m in zip(shape, array.shape)):
        raise ValueError(f"The shape of {name} is {array.shape}; it must be {str(shape).replace('None', 'any')}.")
    return array


def frames(x: ArrayLike, channels: int, kind: Any = np.float32) -> NDArray[Any]:
    """Frames by channels; one channel may be a plain vector."""
    return contiguous(x, "x", kind, None) if channels == 1 and np.ndim(x) == 1 else contiguous(x, "x", kind, None, channels)


def output(out: Optional[Floats], shape: tuple[int, ...], name: str = "out") -> Floats:
    if out is not None and not (expect(out, np.ndarray, name).shape == shape and out.dtype == np.float32 and out.flags.c_contiguous and out.flags.writeable and out.flags.aligned):
        raise ValueError(f"{name} must be a writable, C-ordered float32 array of shape {shape}.")
    return np.empty(shape, np.float32) if out is None else out


class Object:
    """Owns a handle. It is freed by close(), at the end of a with block, or when the object is collected."""

    def __init__(self, kind: str, *args: Any, create: str = "create") -> None:
        self._kind = kind
        self._ticket = ctypes.c_void_p(results([ctypes.c_void_p], f"{kind}_{create}", *args)[0])
        self._finalizer = weakref.finalize(self, getattr(library, f"emg_{kind}_destroy"), self._ticket)

    @property
    def _handle(self) -> ctypes.c_void_p:
        if not self._finalizer.alive:
            raise Error(f"This {type(self).__name__} is closed.")
        return self._ticket

    def __setattr__(self, name: str, value: Any) -> None:
        # The public attributes give the sizes of the buffers that the library reads and writes.
        if name in vars(self) and not name.startswith("_"):
            raise AttributeError(f"{name} is fixed when a {type(self).__name__} is created.")
        super().__setattr__(name, value)

    def close(self) -> None:
        self._finalizer()

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, kind: Optional[type[BaseException]], error: Optional[BaseException], trace: Optional[TracebackType]) -> None:
        self.close()

    def __reduce__(self) -> str:
        raise TypeError(f"A {type(self).__name__} lives in this process; pickle its settings or scenario, and create it where it is used.")

    def _call(self, verb: str, *args: Any) -> None:
        call(f"{self._kind}_{verb}", self._handle, *args)

    def _count(self, verb: str, *args: Any) -> int:
        return count(f"{self._kind}_{verb}", self._handle, *args)

    def _drain(self, verb: str, kind: str) -> NDArray[np.void]:
        parts = [np.empty(0, dtype(kind))]
        while taken := self._count(verb, part := np.empty(4096, dtype(kind)), len(part)):
            parts.append(part[:taken])
        return np.concatenate(parts)


class Stream(Object):
    """An object that remembers the frames so far."""

    def reset(self) -> None:
        self._call("reset")


class Stage(Stream):
    """Frames in, as many frames out."""

    channels: int

    def process(self, x: ArrayLike, out: Optional[Floats] = None) -> Floats:
        """Processes the next frames. out may be x itself."""
        return self._run("process", x, out)

    def _run(self, verb: str, x: ArrayLike, out: Optional[Floats]) -> Floats:
        x = frames(x, self.channels)
        self._call(verb, x, out := output(out, x.shape), len(x))
        return out
