import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { nvidiaFiles } from "../../scripts/requirements.mjs";
import { openLibrary } from "../../src/runtime/system/native-library.js";
import { bindDriver, driverConstants } from "../../src/runtime/targets/cuda/driver-api.js";
import { bindNccl, ncclConstants } from "../../src/runtime/targets/cuda/nccl-api.js";
import { bindNvrtc } from "../../src/runtime/targets/cuda/nvrtc.js";
import { EMULATION, includeFlags } from "../support/cuda.js";
import { requires } from "../support/requires.js";

/** Our type may be `void *` for any pointer, `uintptr_t` for a device's, and `int` for an enumeration. */
const RULES = `
  #include <cuda.h>
  #include <nccl.h>
  #include <nvrtc.h>
  #include <type_traits>
  using namespace std;
  struct TensorcNcclId { uint8_t bytes[${ncclConstants.NCCL_UNIQUE_ID_BYTES}]; };
  template <class Ours, class Theirs> constexpr bool fits() {
    if constexpr (is_void_v<Ours>) return true;
    else if constexpr (is_pointer_v<Ours> && is_pointer_v<Theirs>)
      return fits<remove_cv_t<remove_pointer_t<Ours>>, remove_cv_t<remove_pointer_t<Theirs>>>();
    else if constexpr (is_pointer_v<Theirs>) return is_same_v<Ours, uintptr_t>;
    else if constexpr (is_enum_v<Theirs>) return is_same_v<Ours, int> && sizeof(Theirs) == sizeof(int);
    else return sizeof(Ours) == sizeof(Theirs) && is_signed_v<Ours> == is_signed_v<Theirs>
      && is_integral_v<Ours> == is_integral_v<Theirs>;
  }
  template <class R, class... A, class S, class... B> constexpr bool agree(R (*)(A...), S (*)(B...)) {
    if constexpr (sizeof...(A) != sizeof...(B)) return false;
    else return fits<R, S>() && (fits<A, B>() && ...);
  }`;

function prototypesOf(bind) {
  const prototypes = [];
  bind({ bind: (prototype) => void prototypes.push(prototype) });
  return prototypes;
}

const nameIn = (prototype) => /(\w+)\(/.exec(prototype)[1];

/** The names of those that differ from the headers'. */
function faultsIn(prototypes, constants) {
  const assertions = [
    ...prototypes.flatMap((prototype) => {
      const name = nameIn(prototype);
      const type = prototype.replace(name, "(*)").replaceAll("_Out_", "");
      // A header renames a function to its latest version, and the plain symbol is an old one.
      const renamed = `static_assert(__builtin_strcmp(EXPANDED(${name.replace(/_v\d$/, "")}), "${name}") == 0, "${name}");`;
      return [renamed, `static_assert(agree((${type}) nullptr, ${name}), "${name}");`];
    }),
    ...Object.entries(constants).map(([name, value]) => `static_assert(${name} == ${value}, "${name}");`),
  ];
  const input = [RULES, "#define QUOTED(x) #x", "#define EXPANDED(x) QUOTED(x)", ...assertions].join("\n");
  const { stderr } = spawnSync("g++", ["-std=c++17", "-fsyntax-only", ...includeFlags(), "-xc++", "-"], { input });
  return [...String(stderr).matchAll(/error: (?:static assertion failed: )?(.*)/g)].map(([, fault]) => fault);
}

describe("our bindings", requires(...EMULATION), () => {
  it("have the prototypes and constants of NVIDIA's headers", () => {
    const prototypes = [bindDriver, bindNvrtc, bindNccl].flatMap(prototypesOf);
    expect(prototypes.map(nameIn)).toEqual(expect.arrayContaining(["cuLaunchKernel", "nvrtcGetCUBIN", "ncclSend"]));
    expect(faultsIn(prototypes, { ...driverConstants, ...ncclConstants })).toEqual([]);
  });

  it("would be caught with a narrow integer, a missing parameter, an old symbol or a wrong constant", () => {
    const wrong = [
      "int cuMemAlloc_v2(_Out_ uint32_t *, size_t)",
      "int cuDeviceGet(_Out_ int *)",
      "int cuMemFree(uint64_t)",
      "int ncclSend(uintptr_t, int, int, int, void *, void *)",
    ];
    expect(faultsIn(wrong, { ncclMin: 2 })).toEqual([...wrong.map(nameIn), "ncclMin"]);
  });

  it("name only functions that the real NCCL exports", () => {
    const library = openLibrary(nvidiaFiles().nccl, { pinned: true });
    expect(prototypesOf(bindNccl).filter((prototype) => !library.address(nameIn(prototype)))).toEqual([]);
  });
});
