"""The `exposure` command."""

from argparse import Namespace

from ..files.loading import load_study_or_set
from ..output.words.products import Wording, single_source_warnings
from ..products.exposure import Exposures, distinct, exposure_of
from ..study import Study
from .running import loading_options
from .terminal import print_json, print_lines, print_table, tell, tell_notes

_CAUSES_SHOWN, _CAUSES_EXPLAINED = 20, 3


def run(options: Namespace) -> None:
    """Print what each cause would stop under today's award, for the study or the set of parts in `options.file`."""
    found, notes = load_study_or_set(options.file, **loading_options(options))
    tell_notes(notes, everything=options.verbose)
    result = exposure_of(found, options.weeks)
    told = [problem for problem in result.problems if problem not in notes]
    tell("Warning", [*told, *single_source_warnings(result.shared_makers)])
    if isinstance(found, Study):
        wording = Wording(found, with_margins=False)
    else:
        wording = Wording(found.site_study, found.has_margins)
    tell("Note", [wording.basis(result.causes, result.weeks)])
    if options.json:
        print_json(result.to_dict())
    else:
        _print(wording, result)


def _print(wording: Wording, result: Exposures) -> None:
    exposed = distinct([exposure for exposure in result.causes if exposure.before.touched])
    print_table(wording.causes_table(exposed[:_CAUSES_SHOWN]))
    if len(exposed) > _CAUSES_SHOWN:
        print_lines(f"These are the first {_CAUSES_SHOWN} of {len(exposed):,}, and --json gives all.", "")
    for exposure in exposed[:_CAUSES_EXPLAINED]:
        if exposure.before.products:
            print_lines(f"If {exposure.name} stops. {wording.story(exposure, result.weeks)}", "")
            print_table(wording.products_table(exposure))
    print_lines(f"Amounts are in {wording.study.currency or 'the currency of the inputs'}, for one stoppage.")
