"""frechet_scipy.py A B SIZE: the Fréchet distance of two files of float64 vectors, as FID code computes it."""
import json
import sys
import time

import numpy as np
from scipy import linalg

a, b = (np.fromfile(path).reshape(-1, int(sys.argv[3])) for path in sys.argv[1:3])
ca, cb = np.cov(a.T), np.cov(b.T)
start = time.perf_counter()
root = np.trace(linalg.sqrtm(ca @ cb)).real
distance = ((a.mean(0) - b.mean(0)) ** 2).sum() + np.trace(ca + cb) - 2 * root
print(json.dumps({"distance": distance, "seconds": time.perf_counter() - start}))
