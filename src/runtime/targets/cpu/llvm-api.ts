import { type Library, ffi } from "../../system/native-library.js";

/** An `LLVM…Ref`, or a C string that LLVM allocated. */
export type Ref = bigint;
/** A parameter that the callee writes. */
export type Out<T = Ref> = [T | null];
/** An `LLVMErrorRef`: null on success. */
export type ErrorRef = Ref | null;

export type LlvmApi = ReturnType<typeof bindLlvm>;

/** The part of LLVM's C API that we call. Its signatures are the same from version 14 on. */
export function bindLlvm({ bind, address }: Library) {
  // Version 22 deprecates the parser that frees its buffer, for one that leaves it to the caller.
  const parserFreesBuffer = !address("LLVMParseIRInContext2");
  return {
    // Core.h, Support.h, Error.h
    parseCommandLineOptions: bind<(count: number, words: string[], overview: null) => void>(
      "void LLVMParseCommandLineOptions(int, str *, str)",
    ),
    contextCreate: bind<() => Ref>("void *LLVMContextCreate()"),
    contextDispose: bind<(context: Ref) => void>("void LLVMContextDispose(void *)"),
    contextSetDiagnosticHandler: bind<(context: Ref, handler: Ref, data: null) => void>(
      "void LLVMContextSetDiagnosticHandler(void *, void *, void *)",
    ),
    getDiagInfoSeverity: bind<(info: Ref) => number>("int LLVMGetDiagInfoSeverity(void *)"),
    getDiagInfoDescription: bind<(info: Ref) => Ref>("void *LLVMGetDiagInfoDescription(void *)"),
    createMemoryBuffer: bind<(bytes: Uint8Array, length: number, name: string) => Ref>(
      "void *LLVMCreateMemoryBufferWithMemoryRangeCopy(void *, size_t, str)",
    ),
    getBufferStart: bind<(buffer: Ref) => Ref>("void *LLVMGetBufferStart(void *)"),
    getBufferSize: bind<(buffer: Ref) => number>("size_t LLVMGetBufferSize(void *)"),
    disposeMemoryBuffer: bind<(buffer: Ref) => void>("void LLVMDisposeMemoryBuffer(void *)"),
    disposeMessage: bind<(message: Ref) => void>("void LLVMDisposeMessage(void *)"),
    getErrorMessage: bind<(error: Ref) => Ref>("void *LLVMGetErrorMessage(void *)"),
    disposeErrorMessage: bind<(message: Ref) => void>("void LLVMDisposeErrorMessage(void *)"),

    // IRReader.h, Analysis.h, Transforms/PassBuilder.h
    parserFreesBuffer,
    parseIr: bind<(context: Ref, buffer: Ref, module: Out, message: Out) => number>(
      `int LLVMParseIRInContext${parserFreesBuffer ? "" : "2"}(void *, void *, _Out_ void **, _Out_ void **)`,
    ),
    verifyModule: bind<(module: Ref, action: number, message: Out) => number>(
      "int LLVMVerifyModule(void *, int, _Out_ void **)",
    ),
    createPassOptions: bind<() => Ref>("void *LLVMCreatePassBuilderOptions()"),
    runPasses: bind<(module: Ref, passes: string, machine: Ref, options: Ref) => ErrorRef>(
      "void *LLVMRunPasses(void *, str, void *, void *)",
    ),

    // Target.h, TargetMachine.h
    getDefaultTargetTriple: bind<() => Ref>("void *LLVMGetDefaultTargetTriple()"),
    getHostCpuName: bind<() => Ref>("void *LLVMGetHostCPUName()"),
    getHostCpuFeatures: bind<() => Ref>("void *LLVMGetHostCPUFeatures()"),
    getTargetFromTriple: bind<(triple: string, target: Out, message: Out) => number>(
      "int LLVMGetTargetFromTriple(str, _Out_ void **, _Out_ void **)",
    ),
    createTargetMachine: bind<
      (target: Ref, triple: string, cpu: string, features: string, level: number, reloc: number, model: number) => Ref
    >("void *LLVMCreateTargetMachine(void *, str, str, str, int, int, int)"),
    createTargetDataLayout: bind<(machine: Ref) => Ref>("void *LLVMCreateTargetDataLayout(void *)"),
    copyStringRepOfTargetData: bind<(layout: Ref) => Ref>("void *LLVMCopyStringRepOfTargetData(void *)"),
    disposeTargetData: bind<(layout: Ref) => void>("void LLVMDisposeTargetData(void *)"),
    emitToMemoryBuffer: bind<(machine: Ref, module: Ref, fileType: number, message: Out, buffer: Out) => number>(
      "int LLVMTargetMachineEmitToMemoryBuffer(void *, void *, int, _Out_ void **, _Out_ void **)",
    ),

    // LLJIT.h, Orc.h
    createJit: bind<(jit: Out, builder: null) => ErrorRef>("void *LLVMOrcCreateLLJIT(_Out_ void **, void *)"),
    disposeJit: bind<(jit: Ref) => ErrorRef>("void *LLVMOrcDisposeLLJIT(void *)"),
    getExecutionSession: bind<(jit: Ref) => Ref>("void *LLVMOrcLLJITGetExecutionSession(void *)"),
    setErrorReporter: bind<(session: Ref, reporter: Ref, data: null) => void>(
      "void LLVMOrcExecutionSessionSetErrorReporter(void *, void *, void *)",
    ),
    getMainDylib: bind<(jit: Ref) => Ref>("void *LLVMOrcLLJITGetMainJITDylib(void *)"),
    getGlobalPrefix: bind<(jit: Ref) => number>("char LLVMOrcLLJITGetGlobalPrefix(void *)"),
    createProcessGenerator: bind<(generator: Out, prefix: number, filter: null, data: null) => ErrorRef>(
      "void *LLVMOrcCreateDynamicLibrarySearchGeneratorForProcess(_Out_ void **, char, void *, void *)",
    ),
    addGenerator: bind<(dylib: Ref, generator: Ref) => void>("void LLVMOrcJITDylibAddGenerator(void *, void *)"),
    addObjectFile: bind<(jit: Ref, dylib: Ref, buffer: Ref) => ErrorRef>(
      "void *LLVMOrcLLJITAddObjectFile(void *, void *, void *)",
    ),
    lookup: bind<(jit: Ref, address: Out, name: string) => ErrorRef>(
      "void *LLVMOrcLLJITLookup(void *, _Out_ void **, str)",
    ),
  };
}

/** Reads and frees a string that LLVM allocated. */
export function takeMessage(api: LlvmApi, message: Ref | null): string {
  if (!message) return "";
  const text = ffi().decode.string(message);
  api.disposeMessage(message);
  return text.trim();
}

/** Reads and frees an error. Success gives undefined. */
export function takeError(api: LlvmApi, error: ErrorRef): string | undefined {
  if (!error) return undefined;
  const message = api.getErrorMessage(error);
  const text = ffi().decode.string(message);
  api.disposeErrorMessage(message);
  return text;
}

/** A C function pointer for a handler of two pointers, valid for the life of the process. */
export function registerHandler(handler: (first: Ref, second: Ref) => void): Ref {
  const { pointer, proto, register } = ffi();
  return register(handler, pointer(proto("void", ["void *", "void *"])));
}
