/** Compiles a long module in parts, on several threads. JavaScript cannot run there, so a few lines of IR call LLVM. */
import type { Library } from "../../system/native-library.js";
import type { NativeKernel } from "./llvm-link.js";

/** A shorter part would not repay its thread. */
const LEAST_PART = 100_000;
const MAX_PARTS = 8;
const DEFINITION = /^define (?:internal )?(.*) \{\n[^]*?^\}$/gm;

/** Modules that each define some of the functions, and declare the others. */
export function splitModule(ir: string, threads: number): string[] {
  const count = Math.min(threads, MAX_PARTS, Math.floor(ir.length / LEAST_PART));
  if (count < 2) return [ir];
  const functions = [...ir.matchAll(DEFINITION)].sort(([a], [b]) => b.length - a.length);
  const parts = Array.from({ length: count }, () => ({ size: 0, texts: [ir.replace(DEFINITION, "")] }));
  for (const [text, head] of functions) {
    const least = parts.reduce((a, b) => (b.size < a.size ? b : a));
    least.size += text.length;
    for (const part of parts) part.texts.push(part === least ? text.replace(" internal ", " ") : `declare ${head}`);
  }
  return parts.map(({ texts }) => texts.join("\n"));
}

/** The slots of a job, in order. The driver fills the last three. */
const SLOTS = ["context", "buffer", "machine", "passes", "options", "module", "message", "object"] as const;
export type Job = Record<(typeof SLOTS)[number], bigint>;

/** It skips the rest of a job that fails, whose object then stays null. A diagnostic that is an error sets `message`. */
function driverFor(library: Library): string {
  const api = (...names: string[]): string =>
    `inttoptr (i64 ${names.map((name) => library.address(name)).find((address) => address)} to ptr)`;
  const slots = SLOTS.map((name, at) => `%${name}Slot = getelementptr ptr, ptr %job, i64 ${at}`);
  const given = SLOTS.slice(0, 5).map((name) => `%${name} = load ptr, ptr %${name}Slot`);
  return `declare void @GOMP_parallel(ptr, ptr, i32, i32)
declare i32 @omp_get_thread_num()

define internal void @diagnose(ptr %info, ptr %flag) {
  %severity = call i32 ${api("LLVMGetDiagInfoSeverity")}(ptr %info)
  %isError = icmp eq i32 %severity, 0
  %before = load ptr, ptr %flag
  %after = select i1 %isError, ptr %flag, ptr %before
  store ptr %after, ptr %flag
  ret void
}

define internal void @compile(ptr %jobs) {
  %thread = call i32 @omp_get_thread_num()
  %slot = add i32 %thread, 1
  %job = getelementptr [${SLOTS.length} x ptr], ptr %jobs, i32 %slot
  ${[...slots, ...given].join("\n  ")}
  call void ${api("LLVMContextSetDiagnosticHandler")}(ptr %context, ptr @diagnose, ptr %messageSlot)
  %unparsed = call i32 ${api("LLVMParseIRInContext2", "LLVMParseIRInContext")}(ptr %context, ptr %buffer, ptr %moduleSlot, ptr null)
  %isParsed = icmp eq i32 %unparsed, 0
  br i1 %isParsed, label %verify, label %done
verify:
  %module = load ptr, ptr %moduleSlot
  %broken = call i32 ${api("LLVMVerifyModule")}(ptr %module, i32 2, ptr null)
  %isValid = icmp eq i32 %broken, 0
  br i1 %isValid, label %optimize, label %done
optimize:
  %error = call ptr ${api("LLVMRunPasses")}(ptr %module, ptr %passes, ptr %machine, ptr %options)
  %isOptimized = icmp eq ptr %error, null
  br i1 %isOptimized, label %emit, label %done
emit:
  call i32 ${api("LLVMTargetMachineEmitToMemoryBuffer")}(ptr %machine, ptr %module, i32 1, ptr %messageSlot, ptr %objectSlot)
  br label %done
done:
  ret void
}

define void @compileAll(ptr %jobs) {
  %count = load i32, ptr %jobs
  call void @GOMP_parallel(ptr @compile, ptr %jobs, i32 %count, i32 0)
  ret void
}`;
}

/** Gives the function that runs jobs, a thread for each. `load` turns IR into its named function. */
export function createDriver(library: Library, load: (ir: string, name: string) => NativeKernel) {
  let driver: NativeKernel | undefined;
  return (jobs: readonly Partial<Job>[]): Job[] => {
    const buffer = new ArrayBuffer(8 * SLOTS.length * (jobs.length + 1));
    const slots = new BigUint64Array(buffer);
    new Int32Array(buffer)[0] = jobs.length;
    jobs.forEach((job, at) =>
      slots.set(
        SLOTS.map((name) => job[name] ?? 0n),
        SLOTS.length * (at + 1),
      ),
    );
    (driver ??= load(driverFor(library), "compileAll"))(new Float64Array(buffer));
    return jobs.map(
      (_, at) => Object.fromEntries(SLOTS.map((name, slot) => [name, slots[SLOTS.length * (at + 1) + slot]])) as Job,
    );
  };
}
