"""A pattern as a tree: its required part, and the optional and absent parts that hang from it."""

from dataclasses import dataclass, field


@dataclass(eq=False)
class Part:
    """`relationships` are positions in the query's list. The part's owner comes first."""

    match: str
    parent: "Part | None"
    aliases: list = field(default_factory=list)
    relationships: list = field(default_factory=list)
    children: list = field(default_factory=list)

    def subtree(self):
        return [self, *(part for child in self.children for part in child.subtree())]

    def lineage(self):
        return [self, *(self.parent.lineage() if self.parent else [])]

    @property
    def visible(self):
        return all(part.match != "absent" for part in self.lineage())


def split(query):
    waiting = dict(enumerate(query.get("relationships", [])))
    root, home = Part("required", None), {}

    def settle(part, alias):
        home[alias] = part
        part.aliases.append(alias)
        for position, relationship in list(waiting.items()):
            required = relationship.get("match", "required") == "required"
            if required and position in waiting and alias in ends(relationship):
                part.relationships.append(position)
                for end in ends(waiting.pop(position)):
                    if end not in home:
                        settle(part, end)

    def turn(position):
        """Those that reach a new node come first, and of those the optional ones."""
        relationship = waiting[position]
        return home.keys() >= set(ends(relationship)), relationship["match"] == "absent", position

    settle(root, query["nodes"][0]["id"])
    while waiting:
        position = min((at for at in waiting if home.keys() & ends(waiting[at])), key=turn)
        relationship = waiting.pop(position)
        holders = [home[end] for end in ends(relationship) if end in home]
        parent = max(holders, key=root.subtree().index)
        part = Part(relationship["match"], parent, relationships=[position])
        parent.children.append(part)
        for end in ends(relationship):
            if end not in home:
                settle(part, end)
    return root


def ends(relationship):
    return relationship["from"], relationship["to"]
