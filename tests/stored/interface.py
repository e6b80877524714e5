"""Writes this version's routes, flags and Python signatures: `make fixture`.

For another checkout, start it there: `PYTHONPATH=. python PATH/TO/interface.py`.

An interface gives each thing a list of facts. A fact that starts with `!` binds the caller, as a
required argument does, so a later version may drop it but not add one. Any other fact is an offer,
which must stay.
"""

import ast
import dis
import inspect
import json
import os
import re
import tempfile
import tomllib
from importlib import import_module
from pathlib import Path
from typing import get_args

import django
import typer
from django.core.management import get_commands, load_command_class
from django.urls import URLResolver, get_resolver

PACKAGES = ("optimizer", "planner", "dfopweb")
INTERNAL = re.compile(
    r"optimizer\.(solver|auto|bounds|colgen|engine|figures|kernels|search|warmup)\b|.*\._"
)
LITERALS = (bool, int, float, str, type(None))


def breaks(released, current):
    """What a caller of `released` would trip over in `current`."""
    found = []
    for thing, facts in released.items():
        if thing not in current:
            found.append(f"{thing} is gone")
            continue
        then, now = set(facts), set(current[thing])
        found += [f"{thing} has lost {fact}" for fact in sorted(then - now) if fact[0] != "!"]
        for fact in sorted(now - then):
            field, _, kind = fact[1:].partition(": ")
            if fact[0] == "!" and (not kind or field in then):  # A new field may be of any kind.
                found.append(f"{thing} now has {fact}")
    return found


def pages(resolver=None, prefix="/"):
    found = {}
    for entry in (resolver or get_resolver()).url_patterns:
        route = prefix + re.sub(r"<(\w+):\w+>", r"<\1>", str(entry.pattern).lstrip("^"))
        if isinstance(entry, URLResolver):
            found |= pages(entry, route)
        elif not route.startswith("/api/v1/"):
            found[route] = _methods(entry.callback)
    return found


def _methods(view):
    if kind := getattr(view, "view_class", None):
        names = ("get", "post", "put", "patch", "delete")
        return [n.upper() for n in names if n in kind.http_method_names and hasattr(kind, n)]
    while view:
        if allowed := inspect.getclosurevars(view).nonlocals.get("request_method_list"):
            return sorted(allowed)
        view = getattr(view, "__wrapped__", None)
    return ["GET", "POST"]


def api(document=None):
    """From the OpenAPI document. Its shapes are spelled out, so their names are free to change."""
    if document is None:
        from drf_spectacular.generators import SchemaGenerator

        document = SchemaGenerator().get_schema(public=True)
    found = {}

    def variants(schema):
        if "$ref" in schema:
            return variants(document["components"]["schemas"][schema["$ref"].rpartition("/")[2]])
        parts = [part for key in ("allOf", "oneOf", "anyOf") for part in schema.get(key, ())]
        return [schema, *(variant for part in parts for variant in variants(part))]

    def note(thing, schema, sent, path=""):
        """A caller may send more kinds of value than before, but must not be given more."""
        facts = found.setdefault(thing, [])
        for shape in variants(schema):
            kinds = [shape.get("type"), shape.get("nullable") and "null"]
            if sent:
                facts += [f"{path}: {kind}" for kind in kinds if kind]
                facts += [f"{path}={value}" for value in shape.get("enum", ())]
            elif path:
                facts += [path, *(f"!{path}: {kind}" for kind in kinds if kind)]
            if "items" in shape:
                note(thing, shape["items"], sent, f"{path}[]")
            inner = f"{thing} {path}".rstrip()
            for name, field in shape.get("properties", {}).items():
                note(inner, field, sent, name)
            if sent and "required" in shape:
                found[inner] += [f"!{name}" for name in shape["required"]]

    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            call = f"{method.upper()} {path}"
            facts = found[call] = []
            for parameter in operation.get("parameters", ()):
                note(call, parameter["schema"], True, parameter["name"])
                facts += [f"!{parameter['name']}"] * parameter.get("required", False)
            body = operation.get("requestBody", {})
            facts += ["!body"] * body.get("required", False)
            for kind, content in body.get("content", {}).items():
                facts.append(f"takes {kind}")
                note(f"{call} body", content["schema"], True)
            for status, answer in operation["responses"].items():
                succeeds = status < "400"
                facts += [status] * succeeds
                for kind, content in answer.get("content", {}).items():
                    facts += [f"gives {kind}"] * succeeds
                    note(f"{call} answer" if succeeds else "errors", content["schema"], False)
    return {thing: list(dict.fromkeys(facts)) for thing, facts in found.items()}


def commands():
    from dfopweb.cli import app

    found = {}
    for name, command in typer.main.get_command(app).commands.items():
        facts = found[f"dfop {name}"] = []
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        for each in command.params:
            if each in arguments:
                names = [f"argument {arguments.index(each) + 1}"]
            else:
                value = "" if each.is_flag else " VALUE"
                names = [flag + value for flag in (*each.opts, *each.secondary_opts)]
            facts += names
            kind = each.type_descriptor.validation_annotation
            facts += [f"{names[0]}={c}" for c in get_args(kind) if isinstance(c, str)]
            facts += [f"{names[0]}..."] * (each.multiple or each.nargs == -1)
            facts += [f"!{names[0]}"] * each.required
    for name in sorted(name for name, owner in get_commands().items() if owner == "planner"):
        parser = load_command_class("planner", name).create_parser("dfop manage", name)
        facts = found[f"dfop manage {name}"] = []
        for action in parser._actions:
            names = action.option_strings or [action.dest]
            facts += names + [f"!{names[0]}"] * action.required
    return found


def python(modules):
    """`modules` gives the names to describe in each module. What is absent is left out."""
    found = {}
    for path, names in modules.items():
        try:
            module = import_module(path)
        except ModuleNotFoundError:
            continue
        found[path] = [name for name in names if hasattr(module, name)]
        for name in found[path]:
            value = getattr(module, name)
            if inspect.isclass(value) and _is_ours(value):
                found |= _class(f"{path}:{name}", value)
            elif inspect.isfunction(inspect.unwrap(value)):
                found[f"{path}:{name}"] = parameters(value)
    return found


def _is_ours(kind):
    return kind.__module__.partition(".")[0] in PACKAGES


def _class(thing, kind):
    members = set()
    for base in filter(_is_ours, kind.__mro__):
        members |= {*vars(base), *inspect.get_annotations(base)}
        if inspect.isfunction(start := vars(base).get("__init__")):
            members |= {s.argval for s in dis.get_instructions(start) if s.opname == "STORE_ATTR"}
    public = sorted(name for name in members if not name.startswith("_"))
    found = {thing: [f".{name}" for name in public]}
    if issubclass(kind, Exception):
        found[thing] += [f"is {base.__name__}" for base in kind.__mro__[1:-2]]
    if inspect.isfunction(kind.__init__) or issubclass(kind, tuple):
        found[thing] += parameters(kind)
    for name in public:
        methods = [getattr(base, name, None) for base in kind.__mro__]
        described = [parameters(m) for m in methods if inspect.isfunction(m) or inspect.ismethod(m)]
        if described:  # One that only passes its arguments on takes what its parent does.
            own = (facts for facts in described if facts[-2:] != ["*", "**"])
            found[f"{thing}.{name}"] = next(own, described[0])
    return found


def parameters(function):
    """`2 b` may be given second or by name, and `b` by name. Plain defaults are facts too."""
    facts = []
    for place, each in enumerate(inspect.signature(function).parameters.values(), 1):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            facts.append("*" if each.kind == each.VAR_POSITIONAL else "**")
            continue
        if each.kind != each.KEYWORD_ONLY:
            facts.append(f"{place} {each.name}")
        if each.kind != each.POSITIONAL_ONLY:
            plain = type(each.default) in LITERALS
            facts += [each.name] + [f"{each.name}={each.default!r}"] * plain
        if each.default is each.empty:
            facts.append(f"!{each.name}")
    return facts


def public_modules(root):
    """Each module, and the public names that it defines or lists in `__all__`."""
    found = {}
    for file in sorted(file for package in PACKAGES for file in (root / package).rglob("*.py")):
        path = ".".join(file.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
        if INTERNAL.match(path):
            continue
        names = list(getattr(import_module(path), "__all__", ()))
        for statement in ast.parse(file.read_bytes()).body:
            match statement:
                case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                    names.append(name)
                case ast.Assign(targets=[target, *_]) | ast.AnnAssign(target=target):
                    parts = getattr(target, "elts", [target])
                    names += [part.id for part in parts if isinstance(part, ast.Name)]
        found[path] = sorted({name for name in names if not name.startswith("_")})
    return found


def main():
    version = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]["version"]
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(DFOP_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="dfopweb.settings")
        django.setup()
        parts = {"pages": pages(), "api": api(), "commands": commands()}
        parts["python"] = python(public_modules(Path.cwd()))
    # A line for each thing.
    text = json.dumps(parts, separators=(",", ":")).replace('"],"', '"],\n"')
    Path(__file__).with_name(f"interface-{version}.json").write_text(text + "\n")


if __name__ == "__main__":
    main()
