/** 32-bit digests, by which ranks tell cheaply that they are doing the same thing. */

export function mix(digest: number, value: number): number {
  const low = Math.imul(digest ^ value, 0x9e3779b1);
  const high = Math.imul(low ^ (low >>> 15) ^ (value / 2 ** 32), 0x85ebca6b);
  return ((high ^ (high >>> 13)) + 1) | 0;
}

export function mixText(digest: number, text: string): number {
  for (let at = 0; at < text.length; at++) digest = mix(digest, text.charCodeAt(at));
  return digest;
}
