"""One warm solve through the public API of the tree in the working folder. JSON comes in and goes out."""

import json
import sys
import time
from pathlib import Path
from typing import Any


def main() -> None:
    sys.path[0] = str(Path.cwd())
    from core import parse_study, solve

    order = json.load(sys.stdin)
    solve(parse_study(order["warm_up"]))
    study, start, reports = parse_study(order["study"]), time.perf_counter(), []

    def note(so_far: Any) -> None:
        reports.append((time.perf_counter() - start, so_far))

    front = solve(study, on_progress=note, **order["options"])
    seconds = time.perf_counter() - start
    early = [so_far for at, so_far in [*reports, (seconds, front)] if at <= order["early"]][-1:]
    halfway = [so_far.settled for at, so_far in reports if at <= seconds / 2][-1:]
    status = Path("/proc/self/status")
    answer = {
        "seconds": seconds,
        "status": front.status,
        "front": [(p.suppliers, p.total_cost, p.segregation) for p in front.portfolios],
        "early": [(p.total_cost, p.segregation) for so_far in early for p in so_far.portfolios],
        "halfway": halfway[0] if halfway else None,
        "megabytes": int(status.read_text().split("VmHWM:")[1].split()[0]) / 2**10 if status.exists() else None,
    }
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
