/** What WGSL lacks, as functions. A module gets those that it mentions. A 64-bit integer is its low and its high word. */
const FUNCTIONS: Readonly<Record<string, string>> = {
  // A call is never evaluated at compile time, where infinities and overflow are errors.
  fromBits: "(bits: u32) -> f32 { return bitcast<f32>(bits); }",
  lateF32: "(x: f32) -> f32 { return x; }",
  lateI32: "(x: i32) -> i32 { return x; }",
  lateU32: "(x: u32) -> u32 { return x; }",
  magnitudeBits: "(x: f32) -> u32 { return bitcast<u32>(x) & 0x7fffffffu; }",
  copySign:
    "(x: f32, like: f32) -> f32 { return bitcast<f32>(magnitudeBits(x) | (bitcast<u32>(like) & 0x80000000u)); }",
  toI32: `(x: f32) -> i32 {
  return select(select(i32(x), 2147483647, x >= 2147483648.0), 0, magnitudeBits(x) > 0x7f800000u);
}`,
  toU32: `(x: f32) -> u32 {
  return select(select(u32(max(x, 0.0)), 4294967295u, x >= 4294967296.0), 0u, magnitudeBits(x) > 0x7f800000u);
}`,
  exactRemainder: `(x: f32, y: f32) -> f32 {
  let divisor = abs(y);
  var rest = abs(x);
  if (!(divisor > 0.0) || magnitudeBits(x) >= 0x7f800000u) { return fromBits(0x7fc00000u); }
  for (var shift = frexp(rest).exp - frexp(divisor).exp; shift >= 0 && rest >= divisor; shift--) {
    let multiple = ldexp(ldexp(divisor, shift / 2), shift - shift / 2);
    if (rest >= multiple) { rest -= multiple; }
  }
  return copySign(rest, x);
}`,
  // The built-in has no negative bases, and rounds even small whole powers.
  power: `(x: f32, y: f32) -> f32 {
  let whole = round(y);
  if (x < 0.0 && whole != y) { return fromBits(0x7fc00000u); }
  if (x == 0.0 && y != 0.0) { return select(fromBits(0x7f800000u), 0.0, y > 0.0); }
  if (abs(whole) > 64.0) { return pow(abs(x), y) * select(1.0, -1.0, x < 0.0 && fract(y * 0.5) != 0.0); }
  var product = 1.0;
  var factor = x;
  for (var left = u32(abs(whole)); left > 0u; left >>= 1u) {
    if ((left & 1u) == 1u) { product *= factor; }
    if (left > 1u) { factor *= factor; }
  }
  if (whole < 0.0) { product = 1.0 / product; }
  return select(product * pow(abs(x), y - whole), product, whole == y);
}`,
  widen: "(x: i32) -> vec2u { return vec2u(u32(x), u32(x >> 31u)); }",
  add64: "(a: vec2u, b: vec2u) -> vec2u { return vec2u(a.x + b.x, a.y + b.y + u32(a.x + b.x < a.x)); }",
  sub64: "(a: vec2u, b: vec2u) -> vec2u { return vec2u(a.x - b.x, a.y - b.y - u32(a.x < b.x)); }",
  mul64: `(a: vec2u, b: vec2u) -> vec2u {
  let low = vec2u(a.x, b.x) & vec2u(0xffffu);
  let high = vec2u(a.x, b.x) >> vec2u(16u);
  let first = high.x * low.y + ((low.x * low.y) >> 16u);
  let second = low.x * high.y + (first & 0xffffu);
  return vec2u(a.x * b.x, high.x * high.y + (first >> 16u) + (second >> 16u) + a.x * b.y + a.y * b.x);
}`,
  lessU64: "(a: vec2u, b: vec2u) -> bool { return select(a.y < b.y, a.x < b.x, a.y == b.y); }",
  lessI64: "(a: vec2u, b: vec2u) -> bool { return select(i32(a.y) < i32(b.y), a.x < b.x, a.y == b.y); }",
  shl64: `(a: vec2u, n: u32) -> vec2u {
  let within = vec2u(a.x << n, (a.y << n) | ((a.x >> 1u) >> (31u - n)));
  return select(within, vec2u(0u, a.x << n), n >= 32u);
}`,
  shrU64: `(a: vec2u, n: u32) -> vec2u {
  let within = vec2u((a.x >> n) | ((a.y << 1u) << (31u - n)), a.y >> n);
  return select(within, vec2u(a.y >> n, 0u), n >= 32u);
}`,
  shrI64: "(a: vec2u, n: u32) -> vec2u { return select(shrU64(a, n), ~shrU64(~a, n), i32(a.y) < 0); }",
  quotU64: `(a: vec2u, b: vec2u) -> vec2u {
  if ((a.y | b.y) == 0u) { return vec2u(a.x / b.x, 0u); }
  var rest = a;
  var quotient = vec2u();
  for (var bit = 63; bit >= 0; bit--) {
    if (lessU64(shrU64(rest, u32(bit)), b)) { continue; }
    rest = sub64(rest, shl64(b, u32(bit)));
    quotient |= shl64(vec2u(1u, 0u), u32(bit));
  }
  return quotient;
}`,
  negateIf: "(a: vec2u, negates: bool) -> vec2u { return select(a, sub64(vec2u(), a), negates); }",
  quotI64: `(a: vec2u, b: vec2u) -> vec2u {
  return negateIf(quotU64(negateIf(a, i32(a.y) < 0), negateIf(b, i32(b.y) < 0)), i32(a.y ^ b.y) < 0);
}`,
  // The lowest bit stands for all that are shifted out, so that it rounds only once.
  fromU64: `(a: vec2u) -> f32 {
  let dropped = 32u - countLeadingZeros(a.y);
  let top = shrU64(a, dropped);
  return ldexp(f32(top.x | u32(any(shl64(top, dropped) != a))), i32(dropped));
}`,
  fromI64: "(a: vec2u) -> f32 { return fromU64(negateIf(a, i32(a.y) < 0)) * select(1.0, -1.0, i32(a.y) < 0); }",
  toU64: `(x: f32) -> vec2u {
  if (x >= 18446744073709551616.0) { return vec2u(0xffffffffu); }
  let high = trunc(max(x, 0.0) * 0x1p-32);
  return vec2u(toU32(x - high * 0x1p32), toU32(high));
}`,
  toI64: `(x: f32) -> vec2u {
  if (abs(x) >= 9223372036854775808.0) { return select(vec2u(0xffffffffu, 0x7fffffffu), vec2u(0u, 0x80000000u), x < 0.0); }
  return negateIf(toU64(abs(x)), x < 0.0);
}`,
};

export const preludeNames = Object.keys(FUNCTIONS);

export function preludeFor(code: string): string[] {
  const needed = new Set<string>();
  const visit = (text: string): void => {
    for (const name of preludeNames) {
      if (!needed.has(name) && new RegExp(`\\b${name}\\(`).test(text)) visit((needed.add(name), FUNCTIONS[name]));
    }
  };
  visit(code);
  return preludeNames.filter((name) => needed.has(name)).map((name) => `fn ${name}${FUNCTIONS[name]}`);
}
