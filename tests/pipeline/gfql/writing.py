"""Wire messages, in few characters."""


def n(tests=None, **fields):
    return {"type": "Node", **({"filter_dict": tests} if tests else {}), **fields}


def e(tests=None, **fields):
    return {"type": "Edge", **({"edge_match": tests} if tests else {}), **fields}


def chain(*steps, **beside):
    return {"type": "Chain", "chain": list(steps), **beside}


def let(**bindings):
    return {"type": "Let", "bindings": bindings}


def ref(name, *steps):
    return {"type": "ChainRef", "ref": name, "chain": list(steps)}


def call(function, **params):
    return {"type": "Call", "function": function, "params": params}


def remote(name):
    return {"type": "RemoteGraph", "dataset_id": name}


def p(kind, *value, **fields):
    """A predicate or a temporal value. One bare argument is its main field."""
    main = {"IsIn": "options", "AllOf": "predicates"}.get(kind)
    main = main or ("value" if kind.islower() else "val" if kind.isupper() else "pat")
    return {"type": kind, **({main: value[0]} if value else {}), **fields}
