// Rank 0 joins the job with a page mapped where its C heap ends, as V8 now and then maps its code.
import koffi from "koffi";

const M_TRIM_THRESHOLD = -1;
const PRIVATE_ANONYMOUS = 0x22;

const libc = koffi.load(null);
const sbrk = libc.func("uintptr_t sbrk(intptr_t)");
const mmap = libc.func("void *mmap(uintptr_t, size_t, int, int, int, long)");
const mallopt = libc.func("int mallopt(int, int)");

function wallInHeap() {
  // Otherwise `free` might rightly shorten the heap.
  mallopt(M_TRIM_THRESHOLD, 2 ** 31 - 1);
  for (;;) {
    const end = sbrk(0);
    mmap(end, 1, 0, PRIVATE_ANONYMOUS, -1, 0);
    if (sbrk(0) === end) return end;
  }
}

const end = (process.env.OMPI_COMM_WORLD_RANK ?? process.env.PMI_RANK) === "0" && wallInHeap();
const { tensor, world } = await import("tensorc/runtime");
const whole = await tensor(new Float32Array(100_000).fill(world.rank + 1), { isSplit: 0 }).data();
if (end) console.log(JSON.stringify({ lostBytes: end - sbrk(0), sum: whole.reduce((sum, one) => sum + one) }));
