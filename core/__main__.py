"""`python -m core`, which is `secondsource` in a checkout."""

from .cli import main

raise SystemExit(main())
