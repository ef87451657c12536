"""A ctypes binding of any EPANET 2.3 library, made from the project's headers."""
import ctypes
import pathlib
import re
import types
from collections.abc import Callable
from typing import Any

ROOT = pathlib.Path(__file__).resolve().parents[3]
LIBRARY = ROOT / "lib" / "libepanet2.so"
TOWN = ROOT / "solver" / "toolkit" / "testdata" / "town.inp"
ROOM = 2048  # for text, and for the points of a curve
SCALARS: dict[str, Any] = {"int": ctypes.c_int, "long": ctypes.c_long, "double": ctypes.c_double, "float": ctypes.c_float}


def read_constants() -> types.SimpleNamespace:
    text = (ROOT / "cmd/libepanet2/include" / "epanet2_enums.h").read_text()
    return types.SimpleNamespace(**{name: int(value) for name, value in re.findall(r"EN_(\w+) = (\d+)", text)})


def read_signatures(header: str, prefix: str) -> dict[str, list[tuple[str, str]]]:
    """Maps each function to the types and names of its arguments, less the handle."""
    text = (ROOT / "cmd/libepanet2/include" / header).read_text()
    text = re.sub(r"void \(\*(\w+)\)\([^)]*\)", r"void *\1", text).replace("EN_API_FLOAT_TYPE", "float")
    signatures = {}
    for function, listed in re.findall(rf"int DLLEXPORT {prefix}(\w+)\(([^)]*)\);", text):
        arguments = re.findall(r"(\w+ \*?)(\w+)\s*(?:,|$)", listed)
        signatures[function] = [(kind.replace(" ", ""), name) for kind, name in arguments if name != "ph"]
    return signatures


EN = read_constants()
SIGNATURES = read_signatures("epanet2_2.h", "EN_")
# The legacy header does not mark its outputs, so its parameters take the names of their twins.
LEGACY_SIGNATURES = {
    function: [(kind, name) for (kind, _), (_, name) in zip(listed, SIGNATURES.get(function, listed), strict=True)]
    for function, listed in read_signatures("epanet2.h", "EN").items()
}


def is_output(kind: str, name: str) -> bool:
    return name.startswith(("out_", "inout_")) or kind in ("int*", "long*")


class Error(Exception):
    """A code above 100."""


class Project:
    """project.getcount(EN.NODECOUNT) returns the outputs of that function, or raises Error."""

    def __init__(self, library: object = LIBRARY, legacy: bool = False) -> None:
        self.library = ctypes.CDLL(str(library))
        self.signatures = LEGACY_SIGNATURES if legacy else SIGNATURES
        self.prefix = "EN" if legacy else "EN_"
        self.lead = [] if legacy else [ctypes.c_void_p()]
        if not legacy:
            self.library.EN_createproject(ctypes.byref(self.lead[0]))

    def call(self, function: str, *given: Any) -> tuple[Any, ...]:
        """Returns the code, followed by the outputs."""
        inputs, arguments, outputs = list(given), [], []
        for kind, name in self.signatures[function]:
            if is_output(kind, name):
                outputs.append(self.room(function, kind, name, inputs))
                arguments.append(outputs[-1])
            else:
                arguments.append(convert(kind, inputs.pop(0)))
        lead = [] if function in ("geterror", "getversion") else self.lead
        code = getattr(self.library, self.prefix + function)(*lead, *arguments)
        values = [value_of(output) for output in outputs]
        if function == "getcurve":
            values[2:] = [column[:values[1]] for column in values[2:]]
        return (code, *values)

    def room(self, function: str, kind: str, name: str, inputs: list[Any]) -> Any:
        if kind == "char*":
            return ctypes.create_string_buffer(ROOM)
        scalar = SCALARS[kind[:-1]]
        if name == "out_values":
            return (scalar * self.call("getcount", EN.NODECOUNT if "node" in function else EN.LINKCOUNT)[1])()
        if function == "getcurve" and kind != "int*":
            return (scalar * ROOM)()
        return ctypes.pointer(scalar(inputs.pop(0) if name.startswith("inout_") else 0))

    def __getattr__(self, function: str) -> Callable[..., Any]:
        def checked(*inputs: Any) -> Any:
            code, *outputs = self.call(function, *inputs)
            if code > 100:
                raise Error(code, function, inputs)
            return outputs[0] if len(outputs) == 1 else tuple(outputs)
        return checked


def convert(kind: str, value: Any) -> Any:
    if value is None:
        return None
    if kind == "char*":
        return str(value).encode()
    if kind == "void*":
        return ctypes.c_void_p(value) if isinstance(value, int) else value
    if kind.endswith("*"):
        return (SCALARS[kind[:-1]] * len(value))(*value)
    return SCALARS[kind](value)


def value_of(output: Any) -> Any:
    if not isinstance(output, ctypes.Array):
        return output[0]
    return output.value.decode(errors="replace") if hasattr(output, "value") else output[:]


def opened(network: object = TOWN, library: object = LIBRARY, legacy: bool = False) -> Project:
    project = Project(library, legacy)
    project.open(network, "/dev/null", "")
    return project
