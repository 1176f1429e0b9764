/** A processor, in LLVM's terms. */
export interface CpuTarget {
  readonly triple: string;
  readonly cpu: string;
  /** As LLVM writes them: `+avx2,+fma,-avx512f`. */
  readonly features: string;
}

/** The vector extensions that others build on, each with the ones that need it directly. */
const DEPENDENTS: Readonly<Record<string, RegExp>> = {
  sse3: /^(ssse3|sse4a)$/,
  ssse3: /^sse4\.1$/,
  "sse4.1": /^sse4\.2$/,
  "sse4.2": /^avx$/,
  avx: /^(avx.+|fma4?|f16c|xop|vpclmulqdq|sm3)$/,
  avx2: /^(avx.+|vaes|sha512|sm4)$/,
  fma: /^avx512f$/,
  f16c: /^avx512f$/,
  avx512f: /^(avx512|avx10|evex512|amx-avx512)/,
  sve: /^sve2/,
};

/** The calling convention depends on these, and LLVM aborts without them. */
const BASELINE = new Set(["64bit", "sse", "sse2", "neon", "fp-armv8"]);

/**
 * Applies TENSORC_CPU_FEATURES to the host's features. Turning one off also turns off all that need it, so the result
 * can be read without knowing what implies what.
 */
export function overrideFeatures(hostFeatures: string, overrides: string): string {
  const words = (list: string) => list.split(/[,\s]+/).filter(Boolean);
  const host = new Map(words(hostFeatures).map((word) => [word.slice(1), word.startsWith("+")]));
  const enabled = new Set([...host.keys()].filter((name) => host.get(name)));

  function disable(name: string): void {
    if (!enabled.delete(name)) return;
    for (const other of host.keys()) if (DEPENDENTS[name]?.test(other)) disable(other);
  }

  for (const word of words(overrides)) {
    const name = word.slice(1);
    const refuse = (reason: string) => new Error(`TENSORC_CPU_FEATURES has "${word}", but ${reason}`);
    if (!/^[+-]/.test(word)) throw refuse("a feature starts with + or -, as in -avx512f");
    if (!host.has(name)) throw refuse("LLVM knows no such feature of this processor");
    if (word.startsWith("+")) {
      if (!enabled.has(name)) throw refuse("this processor lacks it, or it is turned off");
    } else if (BASELINE.has(name)) throw refuse("no code can be generated without it");
    else disable(name);
  }

  // LLVM applies features in order, so those turned off go last, where nothing can imply them again.
  const names = [...host.keys()].sort();
  const on = names.filter((name) => enabled.has(name)).map((name) => `+${name}`);
  const turnedOff = names.filter((name) => host.get(name) && !enabled.has(name)).map((name) => `-${name}`);
  const absent = names.filter((name) => !host.get(name)).map((name) => `-${name}`);
  return [...absent, ...on, ...turnedOff].join(",");
}
