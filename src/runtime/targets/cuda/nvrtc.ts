/** NVRTC, which compiles CUDA C++ and needs no GPU to do so. A test holds each prototype against nvrtc.h. */
import type { Library } from "../../system/native-library.js";
import { CudaError, type Handle, type Out, checkedBinder, written, writtenText } from "./checked.js";
import type { Gpu } from "./gpu.js";
import { findNvidiaLibrary } from "./libraries.js";

export interface Compiled {
  /** What the driver loads: machine code, or else PTX. */
  readonly image: Uint8Array;
  readonly log: string;
}

export interface Nvrtc {
  readonly path: string;
  readonly version: string;
  /** Compute capabilities, such as 80 for 8.0, in ascending order. */
  readonly architectures: readonly number[];
  compile(source: string, architecture: number, moreOptions?: readonly string[]): Compiled;
}

const MAJOR_VERSIONS = [13, 12];

/** Left to itself it would fuse any product with a sum, and results would differ from the other targets'. */
const OPTIONS = ["--std=c++17", "--fmad=false"];

export function bindNvrtc(library: Library) {
  const bind = checkedBinder(library, library.bind("const char *nvrtcGetErrorString(int)"));
  const output = (name: string) => ({
    size: bind<[Handle, Out<number>]>(`int nvrtcGet${name}Size(void *, _Out_ size_t *)`),
    get: bind<[Handle, Uint8Array]>(`int nvrtcGet${name}(void *, void *)`),
  });
  return {
    version: bind<[major: Out<number>, minor: Out<number>]>("int nvrtcVersion(_Out_ int *, _Out_ int *)"),
    countArchitectures: bind<[Out<number>]>("int nvrtcGetNumSupportedArchs(_Out_ int *)"),
    getArchitectures: bind<[Int32Array]>("int nvrtcGetSupportedArchs(int *)"),
    createProgram: bind<[Out<Handle>, source: string, name: string, headers: 0, null, null]>(
      "int nvrtcCreateProgram(_Out_ void **, const char *, const char *, int, void *, void *)",
    ),
    compileProgram: bind<[Handle, count: number, options: string[]]>(
      "int nvrtcCompileProgram(void *, int, const char **)",
    ),
    destroyProgram: bind<[[Handle]]>("int nvrtcDestroyProgram(void **)"),
    log: output("ProgramLog"),
    cubin: output("CUBIN"),
    ptx: output("PTX"),
  };
}

/** Each major version drops the oldest GPUs, although drivers of that version still run them. */
export const reaches = ({ architectures }: Nvrtc, gpu: Gpu): boolean => architectures[0] <= gpu.architecture;

/**
 * The NVRTC that TENSORC_NVRTC names, or else the newest whose code the GPU's driver can load. One that does not reach
 * the GPU is given only if there is no other.
 */
export function findNvrtc(gpu?: Gpu): Nvrtc | undefined {
  let found: Nvrtc | undefined;
  for (const major of MAJOR_VERSIONS) {
    if (gpu && major > gpu.cudaVersion[0]) continue;
    const name = process.platform === "win32" ? `nvrtc64_${major}0_0.dll` : `libnvrtc.so.${major}`;
    const library = findNvidiaLibrary("TENSORC_NVRTC", [name]);
    if (library) found = openNvrtc(library);
    if (found && (!gpu || reaches(found, gpu))) break;
  }
  return found;
}

export function openNvrtc(library: Library): Nvrtc {
  const api = bindNvrtc(library);
  const [major, minor]: Out<number>[] = [[null], [null]];
  api.version(major, minor);
  const known = new Int32Array(written(api.countArchitectures));
  api.getArchitectures(known);
  const architectures = [...known.sort()];

  function compile(source: string, architecture: number, moreOptions: readonly string[] = []): Compiled {
    // For a GPU that is newer than this NVRTC, the driver finishes the work from PTX.
    const nearest = architectures.findLast((other) => other <= architecture) ?? architecture;
    const [prefix, output] = nearest === architecture ? ["sm", api.cubin] : ["compute", api.ptx];
    const options = [...OPTIONS, `--gpu-architecture=${prefix}_${nearest}`, ...moreOptions];
    const program = written<Handle>((out) => api.createProgram(out, source, "kernels.cu", 0, null, null));
    const sizeOf = ({ size }: typeof output): number => written((out) => size(program, out));
    const readLog = (): string => writtenText(sizeOf(api.log), (buffer) => api.log.get(program, buffer)).trim();
    try {
      api.compileProgram(program, options.length, options);
      const image = new Uint8Array(sizeOf(output));
      output.get(program, image);
      return { image, log: readLog() };
    } catch (error) {
      throw error instanceof CudaError ? new CudaError(`${error.message}\n${readLog()}`, error.status) : error;
    } finally {
      api.destroyProgram([program]);
    }
  }

  return { path: library.path, version: `${major[0]}.${minor[0]}`, architectures, compile };
}
