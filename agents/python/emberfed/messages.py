"""Every message, enum and enum value of Emberfed's .proto files, under its own name."""

from google.protobuf import descriptor_pool, message_factory
from google.protobuf.internal.enum_type_wrapper import EnumTypeWrapper

from ._schema import read_files


def _define():
    # A pool of its own leaves users free to compile the same files with protoc.
    pool = descriptor_pool.DescriptorPool()
    make_class = getattr(message_factory, "GetMessageClass", None)
    if make_class is None:  # before protobuf 4.22
        make_class = message_factory.MessageFactory(pool).GetPrototype
    names = {}
    for source in read_files():
        pool.AddSerializedFile(source.SerializeToString())
        file = pool.FindFileByName(source.name)
        for name, message in file.message_types_by_name.items():
            names[name] = make_class(message)
        for name, enum in file.enum_types_by_name.items():
            names[name] = EnumTypeWrapper(enum)
            names.update((value.name, value.number) for value in enum.values)
    return names


globals().update(_define())
