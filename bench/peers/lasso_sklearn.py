"""scikit-learn's time for one LASSO to an optimality violation of 1e-6, as JSON.

lasso_sklearn.py FOLDER ROWS COLUMNS NU    (the folder holds raw arrays, as bench/lasso.js writes them)
"""
import json
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import scipy.sparse
from sklearn.linear_model import Lasso

LONGEST_SECONDS = 10

warnings.simplefilter("ignore")
folder, shape, nu = Path(sys.argv[1]), (int(sys.argv[2]), int(sys.argv[3])), float(sys.argv[4])
b, values = np.fromfile(folder / "b"), np.fromfile(folder / "values")
# The matrix is put into scikit-learn's own order before the clock starts.
if (folder / "rowIndices").exists():
    places = [np.fromfile(folder / name, np.int32) for name in ("rowIndices", "columnIndices")]
    A = scipy.sparse.csc_matrix((values, tuple(places)), shape)
else:
    A = np.asfortranarray(values.reshape(shape))


def fit(tol):
    start = time.perf_counter()
    x = Lasso(alpha=nu / shape[0], fit_intercept=False, tol=tol, max_iter=100_000).fit(A, b).coef_
    seconds = time.perf_counter() - start
    misfit = b - A @ x
    pull = A.T @ misfit
    violation = np.where(x == 0, np.abs(pull) - nu, np.abs(pull - nu * np.sign(x))).max()
    return {"seconds": seconds, "violation": violation, "objective": misfit @ misfit / 2 + nu * np.abs(x).sum()}


# Its own tolerance bounds another measure, so it gets the loosest one that is enough.
for tol in 10 ** -np.arange(3, 14, 0.5):
    run = fit(tol)
    if run["violation"] <= 1e-6 or run["seconds"] > LONGEST_SECONDS:
        break
repeats = [fit(tol) for _ in range(min(20, int(1 / run["seconds"])))] or [run]
print(json.dumps({**run, "seconds": float(np.median([each["seconds"] for each in repeats]))}))
