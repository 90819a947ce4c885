"""The time that one method of HiGHS takes for a matrix game, as JSON. Building the model is not timed.

game_highs.py FILE SIZE simplex|ipm SECONDS    (the file holds the float64 payoffs, row by row)
"""
import json
import sys
import time

import highspy
import numpy as np

n = int(sys.argv[2])
A = np.fromfile(sys.argv[1]).reshape(n, n)

# Minimise v over x >= 0, with Aᵀx - v <= 0 and sum(x) = 1.
columns = np.block([[A, np.ones((n, 1))], [-np.ones((1, n)), np.zeros((1, 1))]])
lp = highspy.HighsLp()
lp.num_col_ = lp.num_row_ = n + 1
lp.col_cost_ = np.r_[np.zeros(n), 1]
lp.col_lower_, lp.col_upper_ = np.r_[np.zeros(n), -np.inf], np.full(n + 1, np.inf)
lp.row_lower_, lp.row_upper_ = np.r_[np.full(n, -np.inf), 1], np.r_[np.zeros(n), 1]
lp.a_matrix_.start_ = np.arange(n + 2) * (n + 1)
lp.a_matrix_.index_ = np.tile(np.arange(n + 1), n + 1)
lp.a_matrix_.value_ = columns.ravel()

# Presolve finds nothing in a dense game, and a gap of 1e-6 needs no crossover: both would only cost it time.
options = {"output_flag": False, "solver": sys.argv[3], "time_limit": float(sys.argv[4]), "presolve": "off",
           "run_crossover": "off", "ipm_optimality_tolerance": 1e-6}
highs = highspy.Highs()
for name, value in options.items():
    highs.setOptionValue(name, value)
highs.passModel(lp)
start = time.perf_counter()
highs.run()
seconds = time.perf_counter() - start
finished = highs.getModelStatus() != highspy.HighsModelStatus.kTimeLimit
print(json.dumps({"seconds": seconds, "finished": finished, "value": highs.getInfo().objective_function_value}))
