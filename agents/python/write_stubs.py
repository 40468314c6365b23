"""Writes emberfed/messages.pyi, which tells type checkers what the .proto files define."""

import keyword
import runpy
from collections.abc import Iterator
from pathlib import Path

from google.protobuf.descriptor_pb2 import DescriptorProto
from google.protobuf.descriptor_pb2 import FieldDescriptorProto as Field

PACKAGE = Path(__file__).with_name("emberfed")
HEAD = """# Written by write_stubs.py.
import builtins
from collections.abc import Iterable

from google.protobuf import message as _message
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enums
"""
NOT_INTEGERS = {
    Field.TYPE_DOUBLE: "float",
    Field.TYPE_FLOAT: "float",
    Field.TYPE_BOOL: "bool",
    Field.TYPE_STRING: "str",
    Field.TYPE_BYTES: "bytes",
}


def describe(message: DescriptorProto) -> Iterator[str]:
    yield f"class {message.name}(_message.Message):"
    arguments = []
    for field in message.field:
        if keyword.iskeyword(field.name):
            continue
        nested = field.type == Field.TYPE_MESSAGE
        scalar = "builtins." + NOT_INTEGERS.get(field.type, "int")
        held = given = field.type_name.rpartition(".")[2] if nested else scalar
        if field.label == Field.LABEL_REPEATED:
            held = (
                f"_containers.Repeated{'Composite' if nested else 'Scalar'}FieldContainer[{held}]"
            )
            given = f"Iterable[{given}]"
        yield f"    {field.name}: {held}"
        arguments.append(f"{field.name}: {given} | None = ...")
    signature = ", ".join(["self", "*", *arguments]) if arguments else "self"
    yield f"    def __init__({signature}) -> None: ..."


def write_stubs() -> None:
    lines = [HEAD]
    # Importing the package would need pyzmq, which a build does not have.
    for file in runpy.run_path(str(PACKAGE / "_schema.py"))["read_files"]():
        for enum in file.enum_type:
            lines.append(f"{enum.name}: _enums._EnumTypeWrapper[int]")
            lines.extend(f"{value.name}: int" for value in enum.value)
        for message in file.message_type:
            lines.extend(describe(message))
    (PACKAGE / "messages.pyi").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    write_stubs()
