"""Models as the simulator holds them: a tree, with couplings that can change."""

from collections.abc import Iterator, Sequence

from .devs import NEVER, WHOLE, Address, Atomic, Coupled, Message, Model, ModelError, Port
from .fuzzy import Stamp

Tag = tuple[float, int]
"""Seconds and a microstep."""

TAG_NEVER: Tag = (NEVER, 0)


class Terminal:
    """One model's port, with where it leads, by the part that a message comes from."""

    def __init__(self, owner: "Node", port: Port, index: int, is_output: bool) -> None:
        self.owner = owner
        self.port = port
        self.index = index
        self.is_output = is_output
        self.links: dict[int, list[tuple[Terminal, int]]] = {}

    def targets(self, part: int) -> Iterator[tuple["Terminal", int]]:
        for source_part in (WHOLE,) if part == WHOLE else (WHOLE, part):
            for target, target_part in self.links.get(source_part, ()):
                yield target, part if target_part == WHOLE else target_part


class Node:
    def __init__(self, name: str, model: Model, parent: "Node | None") -> None:
        if not isinstance(model, Atomic | Coupled):
            raise ModelError(f"{name} is {model!r}, which is neither an Atomic nor a Coupled")
        self.name = name
        self.model = model
        self.parent = parent
        self.path: tuple[str, ...] = (*parent.path, name) if parent else (name,)
        self.inputs = self._terminals(model.inputs, is_output=False)
        self.outputs = self._terminals(model.outputs, is_output=True)
        self.children: dict[str, Node] = {}
        self.bag: list[Message] = []
        self.last_s = 0.0
        self.next = TAG_NEVER
        self.next_stamp = Stamp.crisp(NEVER)
        self.removed = False
        if isinstance(model, Coupled):
            for child_name, child in model.children.items():
                self.add(child_name, child)
            for source, target in model.couplings:
                self.couple(source, target)

    def _terminals(self, ports: Sequence[Port], is_output: bool) -> dict[str, Terminal]:
        terminals = {port.name: Terminal(self, port, i, is_output) for i, port in enumerate(ports)}
        if len(terminals) < len(ports):
            raise ModelError(f"two ports of {self.name} have the same name")
        return terminals

    @property
    def atomic(self) -> Atomic:
        assert isinstance(self.model, Atomic)
        return self.model

    def overrides(self, method: str) -> bool:
        usual = getattr(Atomic, method)
        return getattr(type(self.model), method, usual) is not usual

    def walk(self) -> Iterator["Node"]:
        yield self
        for name in sorted(self.children):
            yield from self.children[name].walk()

    def atomics(self) -> list["Node"]:
        return [node for node in self.walk() if isinstance(node.model, Atomic)]

    def terminal(self, name: str, is_output: bool) -> Terminal:
        terminals = self.outputs if is_output else self.inputs
        if name not in terminals:
            raise ModelError(
                f"{self.name} has no {'output' if is_output else 'input'} named {name}; "
                f"it has {', '.join(terminals) or 'none'}"
            )
        return terminals[name]

    def child(self, name: str) -> "Node":
        if name not in self.children:
            raise ModelError(f"{self.name} holds no model named {name}")
        return self.children[name]

    def add(self, name: str, model: Model) -> "Node":
        if name in self.children:
            raise ModelError(f"{self.name} already holds a model named {name}")
        self.children[name] = Node(name, model, self)
        return self.children[name]

    def remove(self, name: str) -> "Node":
        gone = self.child(name)
        del self.children[name]
        for ports in (self.inputs, *(child.outputs for child in self.children.values())):
            for links in (links for port in ports.values() for links in port.links.values()):
                links[:] = [link for link in links if link[0].owner is not gone]
        for node in gone.walk():
            node.removed = True
            node.next = TAG_NEVER
        return gone

    def _end(self, address: Address, is_source: bool) -> Terminal:
        if address.part < WHOLE:
            raise ModelError(f"{address}: a part cannot be negative")
        node = self if address.model is None else self.child(address.model)
        return node.terminal(address.port, is_output=is_source == (node is not self))

    def couple(self, source: Address, target: Address, adding: bool = True) -> None:
        start, end = self._end(source, is_source=True), self._end(target, is_source=False)
        links = start.links.setdefault(source.part, [])
        link = (end, target.part)
        if start.owner is end.owner:
            fault = "a model cannot be coupled straight to itself"
        elif start.port.type_name != end.port.type_name:
            fault = f"one sends {start.port.type_name} and the other takes {end.port.type_name}"
        elif adding == (link in links):
            fault = "it exists already" if adding else "it does not exist"
        else:
            (links.append if adding else links.remove)(link)
            return
        raise ModelError(
            f"coupling {start.owner.name}.{source.port} -> {end.owner.name}.{target.port}: {fault}"
        )
