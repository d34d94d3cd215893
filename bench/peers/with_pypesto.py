"""Fits a PEtab problem with pyPESTO, AMICI and Fides, until a start reaches a goal or the time is up.

The arguments are the YAML file, the goal, the seconds, and a folder for the compiled model. It runs
under requirements-pypesto.txt, and prints one line of JSON.
"""

import json
import logging
import math
import os
import sys
import time
from pathlib import Path

import numpy as np
import pypesto.optimize
import pypesto.petab


def race(path: str, goal: float, budget: float, folder: str) -> None:
    logging.disable(logging.ERROR)
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"  # for SWIG
    began = time.perf_counter()
    problem = pypesto.petab.PetabImporter.from_yaml(path, output_folder=folder).create_problem()
    compiling, best, tried = time.perf_counter() - began, math.inf, 0
    np.random.seed(1)
    began = time.process_time()
    while best > goal and (left := budget - (time.process_time() - began)) > 0:
        fides = pypesto.optimize.FidesOptimizer(verbose=logging.CRITICAL, options={"maxtime": left})
        result = pypesto.optimize.minimize(problem, fides, n_starts=1, progress_bar=False)
        best, tried = min(best, result.optimize_result.fval[0]), tried + 1
    spent = time.process_time() - began
    print(json.dumps({"nll": min(best, 1e300), "starts": tried, "seconds": spent, "compiling": compiling}))


race(sys.argv[1], float(sys.argv[2]), float(sys.argv[3]), sys.argv[4])
