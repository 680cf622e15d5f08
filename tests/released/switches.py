"""The commands with their flags, and the settings, each as a JSON schema."""

import typer


def commands(app):
    return _command(typer.main.get_command(app))


def settings(model):
    schema = model.model_json_schema()
    prefix = model.model_config["env_prefix"]
    fields = {(prefix + name).upper(): entry for name, entry in schema["properties"].items()}
    for entry in fields.values():
        entry.pop("title", None)
    required = [(prefix + name).upper() for name in schema.get("required", ())]
    return {"properties": fields, "required": required, "$defs": schema.get("$defs", {})}


def _command(command):
    command = getattr(command, "whole", command)  # most commands make their flags on first use
    fields = {name: _command(inner) for name, inner in getattr(command, "commands", {}).items()}
    required = []
    arguments = 0
    for parameter in command.params:
        names = parameter.opts
        if parameter.param_type_name == "argument":  # a caller knows it by its place alone
            arguments += 1
            names = [f"argument {arguments}"]
        default = {} if parameter.required else {"default": parameter.default}
        fields |= dict.fromkeys(names, _values(parameter) | default)
        fields |= dict.fromkeys(parameter.secondary_opts, {"const": "off"} | default)
        required += names[:1] * parameter.required
    fields |= {name: {"const": "on"} for name in command.context_settings.get("help_option_names", ())}
    return {"properties": fields, "required": required}


def _values(parameter):
    """What follows the flag, each time that it is given."""
    if getattr(parameter, "is_flag", False):
        return {"const": "on"}
    most = {} if parameter.multiple or parameter.nargs < 0 else {"maxItems": parameter.nargs}
    return {"type": "array", "items": _value(parameter.type)} | most


def _value(kind):
    if hasattr(kind, "choices"):
        return {"enum": list(kind.choices)}
    if not kind.name.startswith(("int", "float")):
        return {}  # text, which may spell anything
    schema = {"type": "integer" if kind.name.startswith("int") else "number"}
    for end, closed, opened in (("min", "minimum", "exclusiveMinimum"), ("max", "maximum", "exclusiveMaximum")):
        if getattr(kind, end, None) is not None:
            schema[opened if getattr(kind, f"{end}_open") else closed] = getattr(kind, end)
    return schema
