/**
 * A pool for big results. V8 answers every 64 MB of new buffers with a full collection, so the pool keeps its buffers
 * and lends them out. It must then learn when a borrower has died, even inside a synchronous loop, where no finalizer
 * runs. So each holds a token: a resizable buffer, whose page the collector unmaps when it frees it.
 */
import { randomBytes } from "node:crypto";
import { MAX_IDLE_BYTES, MAX_IDLE_MILLISECONDS } from "../../devices/pool.js";
import { cLibrary, ffi } from "../../system/native-library.js";

interface Lease<Memory> {
  readonly memory: Memory;
  readonly bytes: number;
  /** Where its token lies, and what that holds. */
  readonly address: bigint;
  readonly stamp: bigint;
  /** How many searches have found it alive. */
  age: number;
}

/** A token that has lived through so many collections is old, and only a full one frees it. */
const YOUNG = 3;
const BYTES_BETWEEN_THOROUGH_SEARCHES = 32 << 20;
const BAD_ADDRESS = 14;

type ReadMemory = (process: number, to: BigUint64Array, count: 1, from: BigUint64Array, count2: 1, flags: 0) => number;

const newToken = (): ArrayBuffer => Reflect.construct(ArrayBuffer, [8, { maxByteLength: 8 }]) as ArrayBuffer;

export class Leases<Memory extends object> {
  readonly #lent = new Set<Lease<Memory>>();
  #idle: Lease<Memory>[] = [];
  #timer: NodeJS.Timeout | undefined;
  #nextStamp = randomBytes(8).readBigUInt64LE() >> 1n;
  /** The bytes that were asked for since the old leases were last looked at. */
  #asked = 0;
  readonly #found = new BigUint64Array(new ArrayBuffer(8));
  readonly #target = BigUint64Array.of(ffi().address(this.#found.buffer), 8n);

  private constructor(private readonly read: ReadMemory) {}

  /** There is none where a process may not read its own memory through the kernel, or tokens are not to be had. */
  static open<Memory extends object>(): Leases<Memory> | undefined {
    if (process.platform !== "linux" || !cLibrary().address("process_vm_readv")) return undefined;
    const leases = new Leases<Memory>(
      cLibrary().bind("long process_vm_readv(int, void *, ulong, void *, ulong, ulong)"),
    );
    const token = newToken();
    // Only a page of its own is sure to be unmapped.
    const address = Reflect.get(token, "resizable") === true ? ffi().address(token) : 1n;
    return address % 4096n === 0n && leases.#stampAt(address) === 0n && token.byteLength > 0 ? leases : undefined;
  }

  /** The memory is the caller's for as long as the result's `token` is reachable. */
  lend(bytes: number, create: () => Memory): Memory & { readonly token: object } {
    if (!this.#idle.some((lease) => lease.bytes === bytes))
      this.#search((this.#asked += bytes) > BYTES_BETWEEN_THOROUGH_SEARCHES);
    const at = this.#idle.findLastIndex((lease) => lease.bytes === bytes);
    const memory = at < 0 ? create() : this.#idle.splice(at, 1)[0].memory;
    const [token, stamp] = [newToken(), this.#nextStamp++];
    new BigUint64Array(token)[0] = stamp;
    const lease = { memory, bytes, address: ffi().address(token), stamp, age: 0 };
    this.#lent.add(lease);
    this.#timer = this.#timer?.refresh() ?? setTimeout(() => this.#rest(), MAX_IDLE_MILLISECONDS).unref();
    return { ...memory, token };
  }

  /** Asking the kernel cannot fault, even while another thread unmaps the page. Any other failure tells nothing. */
  #stampAt(address: bigint): bigint | "unmapped" | undefined {
    if (this.read(process.pid, this.#target, 1, BigUint64Array.of(address, 8n), 1, 0) === 8) return this.#found[0];
    return ffi().errno() === BAD_ADDRESS ? "unmapped" : undefined;
  }

  #search(isThorough: boolean): void {
    if (isThorough) this.#asked = 0;
    for (const lease of this.#lent) {
      if (lease.age++ >= YOUNG && !isThorough) continue;
      if ((this.#stampAt(lease.address) ?? lease.stamp) === lease.stamp) continue;
      this.#lent.delete(lease);
      this.#idle.push(lease);
    }
    let bytes = this.#idle.reduce((total, idle) => total + idle.bytes, 0);
    while (bytes > MAX_IDLE_BYTES) bytes -= (this.#idle.shift() as Lease<Memory>).bytes;
  }

  /** A finalizer would not do for this: its registry keeps a token from dying young. */
  #rest(): void {
    this.#search(true);
    this.#idle = [];
    if (this.#lent.size > 0) this.#timer?.refresh();
  }
}
