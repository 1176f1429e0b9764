// What the example, the tests and the benchmarks need besides npm packages.
import { existsSync, readdirSync } from "node:fs";
import { cli, inRoot, outputOf } from "./checkout.mjs";

export const pythonIn = (venv = ".venv") =>
  inRoot(venv, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
export const python = pythonIn();
export const HEAT_VENV = ".venv/heat";
export const fashionMnist = process.env.FASHION_MNIST ?? "/usr/share/datasets/fashion-mnist";

/**
 * `usedBy` names the npm scripts that set a requirement up. `apt` and `brew` are system packages, and `pip` is a
 * requirements file for `venv`, by default .venv. Rows are installed in this order.
 */
export const requirements = {
  llvm: {
    title: "LLVM 14 or later",
    usedBy: ["start", "test", "bench"],
    isPresent: () => doctorFinds("llvm"),
    apt: ["llvm-runtime"],
    brew: ["llvm"],
  },
  openmp: {
    title: "OpenMP",
    usedBy: ["start", "test", "bench"],
    isPresent: () => doctorFinds("openmp"),
    apt: ["libgomp1"],
    brew: ["libomp"],
  },
  openmpi: {
    title: "Open MPI",
    usedBy: ["test", "bench"],
    isPresent: () => doctorFinds("mpi", "Open MPI"),
    apt: ["openmpi-bin"],
    brew: ["open-mpi"],
  },
  mpich: {
    title: "MPICH",
    usedBy: ["test"],
    isPresent: () => doctorFinds("mpi", "MPICH"),
    apt: ["mpich"],
  },
  chromium: {
    title: "Chromium",
    usedBy: ["test"],
    isPresent: () => findChromium() !== undefined,
    apt: ["chromium"],
  },
  webgpu: {
    title: "a WebGPU adapter, such as Chromium's SwiftShader",
    usedBy: ["start on webgpu", "test", "bench"],
    isPresent: () => doctorFinds("webgpu"),
    apt: ["chromium"],
  },
  git: {
    title: "Git",
    usedBy: ["test"],
    isPresent: () => runs("git", "--version"),
    apt: ["git"],
    brew: ["git"],
  },
  fashionMnist: {
    title: "Fashion-MNIST (FASHION_MNIST names its folder)",
    usedBy: ["test", "bench"],
    isPresent: () => existsSync(fashionMnist),
    apt: ["dataset-fashion-mnist"],
  },
  cxx: {
    title: "g++, for emulated CUDA and torch.compile",
    usedBy: ["test", "bench"],
    isPresent: () => runs("g++", "--version"),
    apt: ["g++"],
  },
  python: {
    title: "Python 3, with venv and headers",
    usedBy: ["test", "bench"],
    isPresent: () =>
      runs("python3", "-c", "import ensurepip, os, sysconfig; os.stat(sysconfig.get_config_h_filename())"),
    apt: ["python3-venv", "python3-dev"],
    brew: ["python"],
  },
  filePeers: {
    title: "NumPy, SciPy, h5py and safetensors, to read what we write",
    usedBy: ["test"],
    isPresent: () => hasPythonPackages("test/io/requirements.txt"),
    pip: "test/io/requirements.txt",
  },
  nvidia: {
    title: "NVRTC, and the headers of CUDA and NCCL",
    usedBy: ["test"],
    isPresent: () => Object.values(nvidiaFiles()).every(existsSync),
    pip: "test/cuda/requirements.txt",
  },
  statisticsPeers: {
    title: "SciPy and scikit-learn, to judge random numbers and clusters",
    usedBy: ["test"],
    isPresent: () => hasPythonPackages("test/cluster/requirements.txt"),
    pip: "test/cluster/requirements.txt",
  },
  peers: {
    title: "the benchmark's peers",
    usedBy: ["bench"],
    isPresent: () => hasPythonPackages("bench/requirements.txt"),
    pip: "bench/requirements.txt",
  },
  onnx: {
    title: "onnxruntime-node, a peer in the benchmark",
    usedBy: ["bench"],
    isPresent: () => existsSync(inRoot("bench/onnx/node_modules/onnxruntime-node")),
    npm: "bench/onnx",
  },
  heat: {
    title: "Heat, which needs an older PyTorch",
    usedBy: ["bench beside Heat"],
    isPresent: () => hasPythonPackages("bench/requirements-heat.txt", HEAT_VENV),
    pip: "bench/requirements-heat.txt",
    venv: HEAT_VENV,
  },
};

/** Where the `nvidia` row puts what the tests use. */
export function nvidiaFiles() {
  const [version = ""] = existsSync(inRoot(".venv/lib")) ? readdirSync(inRoot(".venv/lib")) : [];
  const file = (path) => inRoot(".venv/lib", version, "site-packages/nvidia", path);
  return {
    nvrtc: file("cu13/lib/libnvrtc.so.13"),
    nccl: file("nccl/lib/libnccl.so.2"),
    cudaHeader: file("cu13/include/cuda.h"),
    ncclHeader: file("nccl/include/nccl.h"),
  };
}

export function findChromium() {
  const mac = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";
  return [process.env.CHROMIUM, "/usr/bin/chromium", "/usr/bin/google-chrome", mac].find(
    (path) => path && existsSync(path),
  );
}

function runs(command, ...args) {
  return outputOf(command, args) !== undefined;
}

let doctorsReport = {};

/** The doctor is asked again only about what was missing, since that may have been installed since. */
function doctorFinds(part, title = "") {
  const isFound = () => doctorsReport[part]?.found === true && doctorsReport[part].detail.includes(title);
  if (!isFound()) doctorsReport = JSON.parse(outputOf(process.execPath, [cli, "doctor", "--json"]) ?? "{}");
  return isFound();
}

/** Without an index, pip succeeds only if everything is installed already. */
function hasPythonPackages(file, venv) {
  return runs(pythonIn(venv), "-m", "pip", "install", "--dry-run", "--no-index", "--quiet", "-r", file);
}
