"""A draft's settings as controls, and back."""

from collections.abc import Iterable, Mapping, Sequence

from attrs import frozen
from werkzeug.datastructures import FileStorage, MultiDict

from fwi.app.drafts import Draft, Value
from fwi.app.kinds import Field
from fwi.app.uploads import content_of, safe_name
from fwi.app.work.checking import Look
from fwi.tables.values import split

_SEVERAL = ("columns", "conditions")
_MOST_COLUMNS = 300


@frozen
class Control:
    """A field as it stands. `options` are values with their labels. One that is `pressing` is set, or at fault."""

    field: Field
    values: Sequence[str]
    options: Mapping[str, str]
    blank: str
    hint: str
    errors: Sequence[str]
    pressing: bool

    @property
    def value(self) -> str:
        """For a control that holds one text."""
        return ", ".join(self.values)


def controls(fields: Iterable[Field], draft: Draft, look: Look) -> list[Control]:
    """Each with what the reader made of its key, and the errors that name it."""
    return [_control(field, draft, look) for field in fields]


def _control(field: Field, draft: Draft, look: Look) -> Control:
    given, understood = draft.values.get(field.key), look.understood.get(field.key)
    values, inferred = _as_list(given), _as_list(understood.value if understood else None)
    options, blank, hint = dict(field.options), field.blank, ""
    if field.control in ("column", "columns"):
        columns = understood.options if understood and understood.options else look.columns
        options = {name: name for name in columns[:_MOST_COLUMNS] if name}
    elif field.control == "conditions" and understood:
        options = {each: condition_label(each) for each in understood.options}
    if given is None and field.control in _SEVERAL:
        values = inferred
    elif given is None and inferred and blank == "Automatic" and inferred[0] != "auto":
        blank = f"Automatic: {options.get(inferred[0], inferred[0])}"
    if field.name == "household" and (likely := look.understood.get("instance.likely_household")):
        hint = f"For one seat a household, tick {' and '.join(_as_list(likely.value))}."
    label = condition_label if field.control == "conditions" else str
    options |= {value: label(value) for value in values if value not in options}
    errors = [each.text for each in look.errors if field.key in (each.keys or [each.file])]
    pressing = given is not None or bool(errors) or any(field.key in each.keys for each in look.doubts)
    return Control(field, values, options, blank, hint, errors, pressing)


def condition_label(condition: str) -> str:
    """`column:value` in words."""
    return " is ".join(condition.rsplit(":", 1))


def settings_from(form: "MultiDict[str, str]", fields: Iterable[Field]) -> dict[str, Value]:
    """What the form changes. A file's key is never taken from it: only an upload sets one."""
    changes: dict[str, Value] = {}
    for field in fields:
        texts = [text for each in form.getlist(field.key) if (text := one_line(each))]
        if field.control in _SEVERAL:
            # Boxes that are as the reader ticked them leave the choice to the reader.
            shown = [text for each in form.getlist(f"shown.{field.key}") if (text := one_line(each))]
            if f"shown.{field.key}" in form and set(texts) != set(shown):
                changes[field.key] = list(dict.fromkeys(texts)) or ([] if field.name == "features" else None)
        elif field.control != "file" and field.key in form:
            parts = [part.strip() for each in texts[:1] for part in split(each) if part.strip()]
            changes[field.key] = (parts if field.control == "list" else "".join(texts[:1])) or None
    return changes


def files_from(uploads: "MultiDict[str, FileStorage]", fields: Iterable[Field]) -> dict[str, tuple[str, bytes]]:
    """The name and content of each file chosen, by its key. Raises InputError if one is too large."""
    chosen = {field.key: uploads.get(field.key) for field in fields if field.control == "file"}
    return {key: (safe_name(each.filename), content_of(each)) for key, each in chosen.items() if each}


def one_line(text: str) -> str:
    """Without line breaks, control characters and spare spaces."""
    return " ".join("".join(each if each >= " " else " " for each in text).split())


def _as_list(value: str | Sequence[str] | None) -> list[str]:
    return [value] if isinstance(value, str) else list(value or ())
