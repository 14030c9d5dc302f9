"""Remembering what was worked out for a study, since every click on a page asks for it again."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from ..study import Study

P = ParamSpec("P")
T = TypeVar("T")


def remembered(most: int) -> Callable[[Callable[Concatenate[Study, P], T]], Callable[Concatenate[Study, P], T]]:
    """Keep the latest results of a function of a study's values and of plain data. Callers must not change them."""

    def decorate(function: Callable[Concatenate[Study, P], T]) -> Callable[Concatenate[Study, P], T]:
        known: OrderedDict[tuple[str, str], T] = OrderedDict()
        lock = threading.Lock()

        @wraps(function)
        def recall(study: Study, /, *arguments: P.args, **options: P.kwargs) -> T:
            key = study.fingerprint, repr((arguments, options))
            with lock:
                if key in known:
                    known.move_to_end(key)
                    return known[key]
            value = function(study, *arguments, **options)
            with lock:
                known[key] = value
                if len(known) > most:
                    known.popitem(last=False)
            return value

        return recall

    return decorate
