from peers import Workload, like

short = like("convolve")

workload = Workload(
    problems={"1M × 16,385": short.problem(2**20, 2**14 + 1)},
    peers={f"SciPy {name}": short.scipy_method(name) for name in ("oaconvolve", "fftconvolve")},
    goal=0.5,
    tolerance=1e-5,
    program="convolve",
)
