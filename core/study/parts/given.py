"""Records that hold only what the user gave, with fields that are borrowed from a study's declarations."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Self, TypeVar

from pydantic import Field, create_model

from ..fields import FieldSpec, specs
from ..parse import parse_section
from ..problems import InputError, Problem
from ..schema import Study
from ..sections import Section

Data = dict[str, Any]


class Given(Section):
    """A record in which nothing is assumed. A field that was not given is None, or empty."""

    def given(self, exclude: set[str] | None = None) -> Data:
        """Return the fields that were given, as plain data in a study's names and units."""
        values = self.model_dump(mode="json", exclude_unset=True, exclude=exclude)
        return {name: value for name, value in values.items() if value not in (None, {}, [])}

    def changed(self, changes: Mapping[str, Any], place: str) -> Self:
        """Return a copy with these changes, in which None clears a field.

        Raises:
            InputError: If a field is unknown or a value is out of range. Its problems are reported at `place`.
        """
        if not changes:
            return self
        problems: list[Problem] = []
        record = parse_section(type(self), self.given() | dict(changes), place, problems)
        if problems or record is None:
            raise InputError(problems)
        return record


G = TypeVar("G", bound=Given)


def with_fields_of(
    source: type[Section], wanted: Callable[[FieldSpec], bool] = lambda spec: True
) -> Callable[[type[G]], type[G]]:
    """Return a class decorator that adds the `wanted` fields of a study's section, each made optional.

    The type, range, label and help stay those of the study, so a new field there needs no second declaration here.
    A field that the decorated class declares itself is left as it is.
    """

    def add_fields(record: type[G]) -> type[G]:
        fields: Data = {}
        for name, spec in specs(source).items():
            if wanted(spec) and name not in record.model_fields:
                declared_type = source.model_fields[name].rebuild_annotation()
                if spec.kind == "mapping":
                    fields[name] = (declared_type, Field(default_factory=dict))
                else:
                    fields[name] = (Annotated[declared_type | None, spec], None)
        return create_model(
            record.__name__, __base__=record, __module__=record.__module__, __doc__=record.__doc__, **fields
        )

    return add_fields


def given_in(study: Study) -> Data:
    """Return a study as plain data, without the values that were assumed."""

    def without_assumed(row: Any) -> Any:
        if not (isinstance(row, dict) and "assumed" in row):
            return row
        return {key: value for key, value in row.items() if key != "assumed" and key not in row["assumed"]}

    return {
        key: [without_assumed(row) for row in section] if isinstance(section, list) else without_assumed(section)
        for key, section in study.to_dict().items()
    }
