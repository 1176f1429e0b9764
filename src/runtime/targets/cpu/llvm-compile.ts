import { type Library, ffi } from "../../system/native-library.js";
import type { CpuTarget } from "./features.js";
import { type LlvmApi, type Out, type Ref, registerHandler, takeError, takeMessage } from "./llvm-api.js";
import type { Link } from "./llvm-link.js";
import { createDriver, splitModule } from "./llvm-parts.js";

/**
 * Kernels arrive tiled, vectorised and unrolled, so all that is left is to inline, promote variables to registers and
 * tidy up. `default<O2>` would mostly spend its time looking for what is not there.
 */
const PASSES =
  "always-inline,globaldce," +
  "function(sroa,early-cse<memssa>,simplifycfg,INSTCOMBINE,reassociate," +
  "loop-mssa(loop-rotate,licm),loop(indvars,loop-deletion),gvn,INSTCOMBINE,adce,simplifycfg)";

const BACKENDS: readonly (readonly [triple: RegExp, name: string])[] = [
  [/^x86_64/, "X86"],
  [/^(aarch64|arm64)/, "AArch64"],
  [/^(powerpc|ppc)64/, "PowerPC"],
  [/^riscv64/, "RISCV"],
];

// Values of the C API's enums.
const RETURN_STATUS = 2;
const SEVERITY_ERROR = 0;
const OBJECT_FILE = 1;
const OPTIMIZE_DEFAULT = 2;
const RELOCATION = { static: 1, pic: 2 };
const CODE_MODEL = { small: 3, large: 6 };

interface Machine {
  readonly ref: Ref;
  /** The module's `target` lines. The parser needs them first, to know default alignments. */
  readonly header: string;
}

/** Makes the code generator for a triple available. Calling it again does nothing. */
export function initializeBackend(library: Library, triple: string): void {
  const name = BACKENDS.find(([pattern]) => pattern.test(triple))?.[1];
  if (!name || !library.address(`LLVMInitialize${name}Target`)) {
    throw new Error(`${library.path} cannot generate code for ${triple}`);
  }
  for (const part of ["TargetInfo", "Target", "TargetMC", "AsmPrinter", "AsmParser"]) {
    library.bind<() => void>(`void LLVMInitialize${name}${part}()`)();
  }
}

/** Gives the functions that turn IR into object files. */
export function createCompiler(library: Library, api: LlvmApi, version: number, host: CpuTarget, link: Link) {
  const machines = new Map<string, Machine>();
  const passOptions = api.createPassOptions();
  // From version 18 on, a bare `instcombine` aborts unless one round reaches a fixed point.
  const passes = PASSES.replaceAll("INSTCOMBINE", version >= 18 ? "instcombine<no-verify-fixpoint>" : "instcombine");

  // Without a handler, LLVM ends the process on an error in code generation.
  const diagnostics: string[] = [];
  const onDiagnostic = registerHandler((info) => {
    if (api.getDiagInfoSeverity(info) !== SEVERITY_ERROR) return;
    diagnostics.push(takeMessage(api, api.getDiagInfoDescription(info)));
  });

  /** Each thread needs one of its own. */
  function machineFor(target: CpuTarget, thread = 0): Machine {
    const key = `${target.triple} ${target.cpu} ${target.features} ${thread}`;
    const machine = machines.get(key) ?? createMachine(library, api, target);
    machines.set(key, machine);
    return machine;
  }

  function parse(context: Ref, text: string): Ref {
    const bytes = Buffer.from(text);
    const module: Out = [null];
    const message: Out = [null];
    const buffer = api.createMemoryBuffer(bytes, bytes.length, "kernel");
    api.parseIr(context, buffer, module, message);
    if (!api.parserFreesBuffer) api.disposeMemoryBuffer(buffer);
    if (!module[0]) throw new Error(`LLVM cannot parse the kernel: ${takeMessage(api, message[0])}`);

    const broken = api.verifyModule(module[0], RETURN_STATUS, message);
    const complaint = takeMessage(api, message[0]);
    if (broken) throw new Error(`LLVM finds the kernel invalid: ${complaint}`);
    return module[0];
  }

  const bytesOf = (buffer: Ref): Uint8Array =>
    ffi().decode(api.getBufferStart(buffer), "uint8_t", api.getBufferSize(buffer)) as Uint8Array;

  function emit(machine: Ref, module: Ref): Uint8Array {
    const buffer: Out = [null];
    const message: Out = [null];
    if (api.emitToMemoryBuffer(machine, module, OBJECT_FILE, message, buffer)) {
      diagnostics.push(takeMessage(api, message[0]));
    }
    try {
      if (!buffer[0] || diagnostics.length > 0) {
        throw new Error(`LLVM cannot generate code for the kernel: ${diagnostics.splice(0).join("; ")}`);
      }
      return bytesOf(buffer[0]);
    } finally {
      if (buffer[0]) api.disposeMemoryBuffer(buffer[0]);
    }
  }

  function compile(ir: string, target = host): Uint8Array {
    const machine = machineFor(target);
    const context = api.contextCreate();
    try {
      api.contextSetDiagnosticHandler(context, onDiagnostic, null);
      // The header shares the first line, so that LLVM's line numbers are those of `ir`.
      const module = parse(context, `${machine.header} ${ir}`);
      const failure = takeError(api, api.runPasses(module, passes, machine.ref, passOptions));
      if (failure) throw new Error(`LLVM cannot optimise the kernel: ${failure}`);
      return emit(machine.ref, module);
    } finally {
      // The context owns the module.
      api.contextDispose(context);
    }
  }

  const drive = createDriver(library, (ir, name) => link([compile(ir)], [name])[0]);
  const passesText = new Uint8Array(Buffer.from(`${passes}\0`));

  function compileOnThreads(ir: string, threads: number): Uint8Array[] {
    const parts = splitModule(ir, threads);
    if (parts.length === 1) return [compile(ir)];
    const jobs = parts.map((part, thread) => {
      const { ref, header } = machineFor(host, thread);
      const bytes = Buffer.from(`${header} ${part}`);
      const buffer = api.createMemoryBuffer(bytes, bytes.length, "kernel");
      const passes = ffi().address(passesText.buffer);
      return { context: api.contextCreate(), buffer, machine: ref, passes, options: passOptions };
    });
    const objects = drive(jobs).map(({ context, buffer, module, message, object }) => {
      const bytes = object && !message ? bytesOf(object) : undefined;
      if (object) api.disposeMemoryBuffer(object);
      if (module && !api.parserFreesBuffer) api.disposeMemoryBuffer(buffer);
      api.contextDispose(context);
      return bytes;
    });
    // What failed, or found no thread, is done again here, where an error has its message.
    return objects.map((object, at) => object ?? compile(parts[at]));
  }

  return { compile, compileOnThreads };
}

function createMachine(library: Library, api: LlvmApi, { triple, cpu, features }: CpuTarget): Machine {
  initializeBackend(library, triple);
  const target: Out = [null];
  const message: Out = [null];
  api.getTargetFromTriple(triple, target, message);
  if (!target[0]) throw new Error(`LLVM has no target for ${triple}: ${takeMessage(api, message[0])}`);

  // LLVM's older linker maps code and constants separately, and among big tensors they can land over 2 GB apart.
  // Mach-O and RISC-V objects go through the newer one, which keeps them together.
  const [relocation, codeModel] = /apple|^riscv/.test(triple)
    ? [RELOCATION.pic, CODE_MODEL.small]
    : [RELOCATION.static, CODE_MODEL.large];
  const ref = api.createTargetMachine(target[0], triple, cpu, features, OPTIMIZE_DEFAULT, relocation, codeModel);

  const layout = api.createTargetDataLayout(ref);
  const layoutText = takeMessage(api, api.copyStringRepOfTargetData(layout));
  api.disposeTargetData(layout);
  return { ref, header: `target triple = "${triple}" target datalayout = "${layoutText}"` };
}
