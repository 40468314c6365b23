"""Reads Emberfed's .proto files into descriptors.

Code from protoc is tied to one range of protobuf's versions, and goes stale. Reading the files
themselves has neither fault. Only what they use of proto3 is understood; the rest is an error.
"""

import re
from collections import deque
from pathlib import Path

from google.protobuf.descriptor_pb2 import (
    DescriptorProto,
    EnumDescriptorProto,
    FieldDescriptorProto,
    FileDescriptorProto,
)

FOLDER = Path(__file__).with_name("proto")

_TOKEN = re.compile(r'//[^\n]*|/\*.*?\*/|("[^"]*"|[\w.-]+|\S)', re.DOTALL)
_SCALARS = {name[len("TYPE_") :].lower(): kind for name, kind in FieldDescriptorProto.Type.items()}


class _Reader:
    def __init__(self, path: Path) -> None:
        self.file = FileDescriptorProto(name=path.name)
        self.words: deque[str] = deque(
            filter(None, _TOKEN.findall(path.read_text(encoding="utf-8")))
        )

    def accept(self, word: str) -> bool:
        if self.words[0] != word:
            return False
        self.words.popleft()
        return True

    def take(self, then: str) -> str:
        word = self.words.popleft()
        if not self.accept(then):
            raise ValueError(f"{self.file.name}: expected {then} after {word}, not {self.words[0]}")
        return word.strip('"')

    def skip_reserved(self) -> bool:
        found = self.accept("reserved")
        while found and self.words.popleft() != ";":
            pass
        return found

    def field(self, message: DescriptorProto) -> FieldDescriptorProto:
        field = message.field.add()
        field.label = field.LABEL_REPEATED if self.accept("repeated") else field.LABEL_OPTIONAL
        kind = self.words.popleft()
        if kind in _SCALARS:
            field.type = _SCALARS[kind]
        else:
            field.type_name = f".{self.file.package}.{kind}"
        field.name = self.take(then="=")
        field.number = int(self.take(then=";"))
        return field

    def message(self, message: DescriptorProto) -> None:
        while not self.accept("}"):
            if self.accept("oneof"):
                message.oneof_decl.add(name=self.take(then="{"))
                while not self.accept("}"):
                    self.field(message).oneof_index = len(message.oneof_decl) - 1
            elif not self.skip_reserved():
                self.field(message)

    def enum(self, enum: EnumDescriptorProto) -> None:
        while not self.accept("}"):
            if not self.skip_reserved():
                enum.value.add(name=self.take(then="="), number=int(self.take(then=";")))

    def read(self) -> FileDescriptorProto:
        while self.words:
            if self.accept("message"):
                self.message(self.file.message_type.add(name=self.take(then="{")))
            elif self.accept("enum"):
                self.enum(self.file.enum_type.add(name=self.take(then="{")))
            elif self.accept("import"):
                self.file.dependency.append(self.take(then=";"))
            elif self.accept("package"):
                self.file.package = self.take(then=";")
            elif self.take(then="=") == "syntax":
                self.file.syntax = self.take(then=";")
            else:
                raise ValueError(f"{self.file.name}: cannot read what comes before {self.words[0]}")
        return self.file


def read_files() -> list[FileDescriptorProto]:
    """Every file, each after those that it imports."""
    files: dict[str, FileDescriptorProto] = {}

    def add(name: str) -> None:
        if name not in files:
            file = _Reader(FOLDER / name).read()
            for imported in file.dependency:
                add(imported)
            files[name] = file

    for path in sorted(FOLDER.glob("*.proto")):
        add(path.name)
    enums = {f".{file.package}.{enum.name}" for file in files.values() for enum in file.enum_type}
    for file in files.values():
        for field in (field for message in file.message_type for field in message.field):
            if field.type_name:
                field.type = field.TYPE_ENUM if field.type_name in enums else field.TYPE_MESSAGE
    return list(files.values())
