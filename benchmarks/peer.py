"""pyaugmecon on our extensive form of independent-6. It prints the costs that it finds and its seconds, as JSON."""

import json
import multiprocessing
import tempfile
import time


def main() -> None:
    # Before Pyomo is imported, or pyaugmecon mixes two kinds of process and fails on Linux.
    multiprocessing.set_start_method("spawn")
    import pyomo.environ as pyo
    from pyaugmecon import PyAugmecon, PyAugmeconConfig

    from core.front.augmecon.extensive import extensive_model
    from core.model.instance import Instance

    from .measuring import reference

    m, _ = extensive_model(Instance(reference("independent-6")))
    cost = m.total_cost.expr
    m.del_component(m.total_cost)
    m.obj_list = pyo.ObjectiveList()
    m.obj_list.add(expr=cost, sense=pyo.minimize)
    m.obj_list.add(expr=m.segregation, sense=pyo.maximize)
    with tempfile.TemporaryDirectory() as folder:
        quiet = dict.fromkeys(("write_csv", "progress_bar", "log_to_console"), False)
        config = PyAugmeconConfig(mode="sampled", sample_points=20, artifact_folder=folder, **quiet)
        start = time.perf_counter()
        result = PyAugmecon(m, config).solve()
        print(json.dumps([[float(point[0]) for point in result.points], time.perf_counter() - start]))


if __name__ == "__main__":
    main()
