"""A program written against a release keeps working: every name and way of calling that it had is still there.

Each file in `releases/` describes the package of one release. Run this file to print that of the installed one.
"""

import dataclasses
import inspect
import json
from pathlib import Path

import pytest
import varicurve as vc

RELEASES = sorted((Path(__file__).parent / "releases").glob("*.json"))
# Names with an underscore that Python or Jupyter calls on a user's behalf.
PROTOCOLS = {"__call__", "__getitem__", "__iter__", "__len__", "_repr_latex_", "_repr_svg_"}
POSITIONAL = ("positional_only", "positional_or_keyword")
VARIADIC = ("var_positional", "var_keyword")


def parameters(function):
    """Each has its name, its kind, and the text of its default if it has one."""
    described = []
    for own in inspect.signature(function).parameters.values():
        default = {} if own.default is own.empty else {"default": repr(own.default)}
        described.append({"name": own.name, "kind": own.kind.name.lower(), **default})
    return [own for own in described if own["name"] != "self"]


def own_bases(cls):
    return [base for base in cls.__mro__ if base.__module__.split(".")[0] == "varicurve"]


def attributes(cls):
    """The names that a class or its bases declare."""
    names = {name for base in own_bases(cls) for name in [*inspect.get_annotations(base), *vars(base)]}
    return sorted(name for name in names if name in PROTOCOLS or not name.startswith("_"))


def member(cls, name):
    """A property and a plain attribute are read alike, so either may become the other."""
    found = inspect.getattr_static(cls, name, None)
    if isinstance(found, classmethod | staticmethod):
        return {"is": "class method", "parameters": parameters(getattr(cls, name))}
    if inspect.isfunction(found):
        return {"is": "method", "parameters": parameters(found)}
    return {"is": "attribute"}


def is_made_by_users(cls):
    """The constructors of results take private objects, and are no part of the interface."""
    return cls.__name__ in ("Curve", "Error", "Problem") or dataclasses.is_dataclass(cls)


def describe_class(cls):
    bases = [base.__name__ for base in cls.__mro__[1:-1] if base not in own_bases(cls)]
    constructor = {"parameters": parameters(cls.__init__)} if is_made_by_users(cls) else {}
    members = {f"{cls.__name__}.{name}": member(cls, name) for name in attributes(cls)}
    return {cls.__name__: {"is": "class", "bases": bases, **constructor}, **members}


def describe_package():
    """What each public name is, by its path from the package."""
    described = {"__version__": {"is": "attribute"}} if hasattr(vc, "__version__") else {}
    for name in vc.__all__:
        found = getattr(vc, name)
        if inspect.isclass(found):
            described |= describe_class(found)
        elif callable(found):
            described[name] = {"is": "function", "parameters": parameters(found)}
        else:
            described[name] = {"is": "attribute"}
    return described


def successor(old, position, now):
    """The parameter that now takes what the old one took, in every way in which that could be passed."""
    if old["kind"] in VARIADIC:
        return next((new for new in now if new["kind"] == old["kind"]), None)
    if old["kind"] == "keyword_only":
        kinds = ("keyword_only", "positional_or_keyword")
        return next((new for new in now if new["name"] == old["name"] and new["kind"] in kinds), None)
    if position >= len(now) or now[position]["kind"] not in POSITIONAL:
        return None
    new = now[position]
    return new if old["kind"] == "positional_only" or (new["name"], new["kind"]) == (old["name"], old["kind"]) else None


def broken_calls(then, now):
    kept = []
    for position, old in enumerate(then):
        new = successor(old, position, now)
        kept.append(new)
        if new is None:
            yield f"`{old['name']}` can no longer be passed as it was"
        elif "default" in old and new.get("default") != old["default"]:
            yield f"`{old['name']}` no longer defaults to {old['default']}"
    takes_any_count = any(old["kind"] == "var_positional" for old in then)
    for new in (new for new in now if new not in kept and new["kind"] not in VARIADIC):
        if "default" not in new:
            yield f"`{new['name']}` is new and has no default"
        elif takes_any_count and new["kind"] in POSITIONAL:
            yield f"`{new['name']}` takes an argument that went to the variable ones"


def breaks(then, now):
    """Each way in which a program written against `then` could fail with `now`."""
    for path, old in then.items():
        new = now.get(path, {"is": "missing"})
        if new["is"] != old["is"]:
            yield f"{path}: the {old['is']} is now {new['is']}"
            continue
        yield from (f"{path}: it is no {base}" for base in old.get("bases", []) if base not in new["bases"])
        if "parameters" in old:
            yield from (f"{path}: {fault}" for fault in broken_calls(old["parameters"], new.get("parameters", [])))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_the_package_has_all_that_a_release_had(release):
    assert list(breaks(json.loads(release.read_text()), describe_package())) == []


def test_the_declared_attributes_are_set_on_real_objects():
    problem = vc.Problem.built_in("example-1")
    result = problem.solve(all=True)
    derivation = problem.derive()
    healing = vc.heal(Path(__file__).parents[2] / "tests/data/release-2/inputs/leaf.svg")
    smoothing = vc.smooth([(x, x * x / 10) for x in range(10)], 0.1)
    many = problem.solve_many([[(0, 0), (1, 4), (2, 1), (4, 3)]], [[(7, 2), (8, 3), (9, 1), (10, 2)]])
    examples = [problem, problem.check(), derivation, derivation.equations[0], many, vc.Error("a message")]
    examples += [result, result.roots[0], result.curve, result.plot(), healing, healing.gaps[0]]
    examples += [smoothing, smoothing.outlines[0], vc.Problem.built_in("catenary").solve().constraints[0]]
    by_class = {type(example).__name__: example for example in examples}

    assert RELEASES
    for path in (path for release in RELEASES for path in json.loads(release.read_text()) if "." in path):
        owner, name = path.split(".")
        assert hasattr(by_class[owner], name), path


def released(a, /, b, c=1, *, d=2): ...


@pytest.mark.parametrize(
    "later",
    [
        released,
        lambda renamed, /, b, c=1, *, d=2: None,
        lambda a, b=0, c=1, d=2: None,
        lambda a, /, b, c=1, e=3, *rest, f=4, d=2, **more: None,
    ],
)
def test_a_signature_may_grow(later):
    assert list(broken_calls(parameters(released), parameters(later))) == []


@pytest.mark.parametrize(
    "later",
    [
        lambda a, /, renamed, c=1, *, d=2: None,
        lambda a, /, b, e=3, c=1, *, d=2: None,
        lambda a, /, b, *, c=1, d=2: None,
        lambda a, b, /, c=1, *, d=2: None,
        lambda a, /, b, c, *, d=2: None,
        lambda a, /, b, c=1, *, d=3: None,
        lambda a, /, b, c=1: None,
        lambda a, /, b, c=1, *, d=2, required: None,
    ],
)
def test_a_signature_may_not_refuse_or_change_an_old_call(later):
    assert list(broken_calls(parameters(released), parameters(later))) != []


def test_variable_arguments_must_stay_variable():
    then = parameters(lambda *lines, **entries: None)
    for later in [lambda *lines: None, lambda **entries: None, lambda first=None, *lines, **entries: None]:
        assert list(broken_calls(then, parameters(later))) != []


def test_a_lost_name_or_a_changed_sort_is_a_break(monkeypatch):
    then = describe_package()
    monkeypatch.setattr(vc.Problem, "added", lambda self: None, raising=False)
    monkeypatch.setattr(vc.Problem, "params", lambda self: {})
    monkeypatch.delattr(vc.Curve, "to_scipy")
    monkeypatch.setattr(vc, "__all__", [name for name in vc.__all__ if name != "heal"])
    assert list(breaks(then, describe_package())) == [
        "Curve.to_scipy: the method is now missing",
        "Problem.params: the attribute is now method",
        "heal: the function is now missing",
    ]
    assert list(breaks({"Error": then["Error"]}, {"Error": then["Error"] | {"bases": ["Exception", "BaseException"]}}))


if __name__ == "__main__":
    rows = (f"{json.dumps(path)}: {json.dumps(what)}" for path, what in describe_package().items())
    print("{\n" + ",\n".join(rows) + "\n}")
