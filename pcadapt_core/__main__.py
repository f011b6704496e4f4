"""`python -m pcadapt_core` is the `pcadapt` command."""

from pcadapt_core.cli import main

raise SystemExit(main())
