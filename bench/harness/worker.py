"""The peers' side of a race, and the source of its data. contestant.ts describes the messages."""
import json
import runpy
import sys
import time
from pathlib import Path

import numpy as np


def load_workload(name):
    return runpy.run_path(Path(__file__).parent.parent / "workloads" / f"{name}.py")["workload"]


def store(array, path):
    array = np.asarray(array)
    array.tofile(path)
    return {"path": path, "dtype": array.dtype.name, "shape": array.shape}


def fetch(stored):
    return np.fromfile(stored["path"], stored["dtype"]).reshape(stored["shape"])


def reply(message):
    """Replies once this process has gone quiet, so that its idle threads take nothing from the next contestant."""
    for _ in range(100):
        before = time.process_time()
        time.sleep(0.02)
        if time.process_time() - before < 0.002:
            break
    print(json.dumps(message), flush=True)


def time_call(call):
    began = time.perf_counter()
    result = call()
    return 1000 * (time.perf_counter() - began), result


def describe(name):
    workload = load_workload(name)
    names = {"name": name, "problems": list(workload.problems), "peers": list(workload.peers)}
    reply({**names, "goal": workload.goal, "tolerance": workload.tolerance})


def inputs(name, problem, folder):
    values = load_workload(name).problems[problem](np.random.default_rng(0))
    reply([store(v, f"{folder}/input-{i}") if isinstance(v, np.ndarray) else v for i, v in enumerate(values)])


def answer(call, prefix):
    milliseconds, result = time_call(call)
    outputs = result if isinstance(result, dict) else {"result": result}
    arrays = {key: store(output, f"{prefix}-{key}") for key, output in outputs.items()}
    return {"firstCallMilliseconds": milliseconds, "arrays": arrays}


def take_turn(call, milliseconds):
    call()
    times = []
    end = time.perf_counter() + milliseconds / 1000
    while time.perf_counter() < end:
        times.append(time_call(call)[0])
    return times


def race():
    job = json.loads(sys.stdin.readline())
    prepare = load_workload(job["workload"]).peers[job["contestant"]]
    call = prepare(*(fetch(v) if isinstance(v, dict) else v for v in job["inputs"]))
    reply(answer(call, job["answerPrefix"]))
    while sys.stdin.readline():
        reply(take_turn(call, job["turnMilliseconds"]))


{"describe": describe, "inputs": inputs, "race": race}[sys.argv[1]](*sys.argv[2:])
