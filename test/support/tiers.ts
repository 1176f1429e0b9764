// The quick tier is plain `npm test`, and the full tier is `npm test -- --all`.

const isFullTier = process.env.TENSORC_TEST_ALL === "1";

/**
 * Options that leave a test or a suite to the full tier.
 *
 * @example it("trains to the end", { ...requires("llvm"), ...fullTierOnly }, () => { … });
 */
export const fullTierOnly = isFullTier ? {} : { skip: true, tags: ["full-tier"] };

/**
 * One of two values, such as counts of cases, by the tier that is running.
 *
 * @example const steps = byTier({ quick: 5, full: 200 });
 */
export const byTier = <T>({ quick, full }: { quick: T; full: T }): T => (isFullTier ? full : quick);

/** Chooses the samples. It follows from the commit, unless TENSORC_TEST_SAMPLE gives it. */
export const sampleSeed = Number(process.env.TENSORC_TEST_SAMPLE);

/**
 * All the cases in the full tier. In the quick tier `count` of them, evenly spaced, which rotate with the commit.
 *
 * @example it.each(sample(cases, 10))("%s agrees with NumPy", …);
 */
export function sample<T>(cases: readonly T[], count: number): T[] {
  if (isFullTier || count >= cases.length) return [...cases];
  const spaced = (i: number) => Math.floor((i * cases.length) / count);
  return Array.from({ length: count }, (_, i) => cases[(sampleSeed + spaced(i)) % cases.length]);
}
