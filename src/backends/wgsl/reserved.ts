/** The names that generated WGSL must leave alone. */
import { preludeNames } from "./prelude.js";

const KEYWORDS = `alias break case const const_assert continue continuing default diagnostic discard else enable false fn
  for if let loop override requires return struct switch true var while`;

const RESERVED = `NULL Self abstract active alignas alignof as asm asm_fragment async attribute auto await become
  binding_array cast catch class co_await co_return co_yield coherent column_major common compile compile_fragment
  concept const_cast consteval constexpr constinit crate debugger decltype delete demote demote_to_helper do
  dynamic_cast enum explicit export extends extern external fallthrough filter final finally friend from fxgroup get
  goto groupshared highp impl implements import inline instanceof interface layout lowp macro macro_rules match mediump
  meta mod module move mut mutable namespace new nil noexcept noinline nointerpolation non_coherent noncoherent
  noperspective null nullptr of operator package packoffset partition pass patch pixelfragment precise precision
  premerge priv protected pub public readonly ref regardless register reinterpret_cast require resource restrict self
  set shared sizeof smooth snorm static static_assert static_cast std subroutine super target template this
  thread_local throw trait try type typedef typeid typename typeof union unless unorm unsafe unsized use using varying
  virtual volatile wgsl where with writeonly yield`;

/** What a variable of the same name would hide. */
const PREDECLARED = `abs all any array atomic atomicAdd atomicAnd atomicCompareExchangeWeak atomicLoad atomicOr atomicStore
  bitcast bool ceil clamp cos countLeadingZeros exp extractBits f32 floor fma fract frexp i32 insertBits ldexp log max
  min pow read read_write round select sin sqrt storage tanh trunc u32 uniform vec2u vec3u vec4 workgroup
  workgroupBarrier`;

/** The parameters of entry points, and the locals of accessors. */
const OWN = "groupId groupCount threadIndex at value before seen held swap";

export const reserved = [...`${KEYWORDS} ${RESERVED} ${PREDECLARED} ${OWN}`.split(/\s+/), ...preludeNames];
