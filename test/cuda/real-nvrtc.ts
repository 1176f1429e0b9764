import { nvidiaFiles } from "../../scripts/requirements.mjs";
import { openLibrary } from "../../src/runtime/system/native-library.js";
import { openNvrtc } from "../../src/runtime/targets/cuda/nvrtc.js";

/** The oldest that NVRTC 13 knows, and Hopper. */
export const ARCHITECTURES = [75, 90];

let nvrtc;

export const realNvrtc = () => (nvrtc ??= openNvrtc(openLibrary(nvidiaFiles().nvrtc, { pinned: true })));

/** All that NVIDIA's compiler has to say of these sources, for each architecture. It throws on an error. */
export const warningsOn = (sources: readonly string[]) =>
  [...new Set(sources)].flatMap((source) =>
    ARCHITECTURES.map((architecture) => realNvrtc().compile(source, architecture).log).filter(Boolean),
  );
