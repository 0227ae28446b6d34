"""Builds and writes the model of models.Flow with Pyomo or linopy, and prints the version and the seconds taken."""

import sys
import time
from importlib.metadata import version

NODES, DEGREE = 250, 4


def supply(k, u):
    return 1 if u == k % NODES else -1 if u == (k + NODES // 2) % NODES else 0


def with_pyomo(flows, path):
    import pyomo.environ as pyo

    start = time.perf_counter()
    m, ks, us, ds = pyo.ConcreteModel(), range(flows), range(NODES), range(DEGREE)
    m.flow = pyo.Var(ks, us, ds, domain=pyo.Binary)
    m.cost = pyo.Objective(expr=pyo.quicksum((1 + (u + d) % 7) * m.flow[k, u, d] for k in ks for u in us for d in ds))
    m.conserve = pyo.Constraint(
        ks, us, rule=lambda m, k, u: sum(m.flow[k, u, d] - m.flow[k, (u - d - 1) % NODES, d] for d in ds) == supply(k, u)
    )
    m.bandwidth = pyo.Constraint(
        us, ds, rule=lambda m, u, d: pyo.quicksum((5 + k % 20) * m.flow[k, u, d] for k in ks) <= 25 + 2 * flows
    )
    m.write(path, io_options={"symbolic_solver_labels": True})
    return time.perf_counter() - start


def with_linopy(flows, path):
    import linopy
    import numpy as np
    import pandas as pd
    import xarray as xr

    start = time.perf_counter()
    k, u, d = (pd.RangeIndex(size, name=name) for size, name in ((flows, "k"), (NODES, "u"), (DEGREE, "d")))
    ks, us, ds = (xr.DataArray(np.arange(len(index)), coords=[index]) for index in (k, u, d))
    m = linopy.Model()
    flow = m.add_variables(coords=[k, u, d], binary=True, name="flow")
    m.add_objective(((1 + (us + ds) % 7) * flow).sum())
    inflow = sum(flow.isel(d=i, drop=True).roll(u=i + 1) for i in range(DEGREE))
    supplies = 1 * (ks % NODES == us) - 1 * ((ks + NODES // 2) % NODES == us)
    m.add_constraints(flow.sum("d") - inflow == supplies, name="conserve")
    m.add_constraints(((5 + ks % 20) * flow).sum("k") <= 25 + 2 * flows, name="bandwidth")
    m.to_file(path, progress=False)  # with numbered names, its fastest way
    return time.perf_counter() - start


library, nonzeros, path = sys.argv[1:]
flows = int(nonzeros) // (3 * NODES * DEGREE)
# The best of as many runs as ours has, but for Pyomo, which takes a minute.
seconds = with_pyomo(flows, path) if library == "pyomo" else min(with_linopy(flows, f"{path}.{run}.lp") for run in range(5))
print(version(library), seconds)
