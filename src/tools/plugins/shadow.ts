// A second language service, which sees the views. It shares every other parsed file with the editor's own.
import type { ts as TypeScript } from "ts-morph";
import type { Views } from "./views.js";

/** What tsserver's host has beyond TypeScript's declarations. */
type Host = TypeScript.LanguageServiceHost & { useSourceOfProjectReferenceRedirect?(): boolean };

/** Those of the host's methods that keep no state. Its cache of resolutions serves one service only. */
const SHARED_METHODS = [
  "getCompilationSettings",
  "getProjectVersion",
  "getProjectReferences",
  "getScriptFileNames",
  "getScriptKind",
  "getScriptVersion",
  "getScriptSnapshot",
  "getCurrentDirectory",
  "getDefaultLibFileName",
  "getCancellationToken",
  "useCaseSensitiveFileNames",
  "useSourceOfProjectReferenceRedirect",
  "readDirectory",
  "readFile",
  "realpath",
  "fileExists",
  "directoryExists",
  "getDirectories",
] as const;

export function shadowService(ts: typeof TypeScript, host: Host, views: Views): TypeScript.LanguageService {
  const methods = SHARED_METHODS.flatMap((name) => (host[name] ? [[name, host[name].bind(host)]] : []));
  const documentOf: TypeScript.DocumentRegistry["acquireDocumentWithKey"] = (...args) => {
    const [fileName, , , , snapshot, version, , format = ts.ScriptTarget.Latest] = args;
    const viewed = views.of(fileName);
    if (viewed) return Object.assign(viewed.file, { version });
    return (
      views.program().getSourceFile(fileName) ??
      ts.createLanguageServiceSourceFile(fileName, snapshot, format, version, false)
    );
  };
  return ts.createLanguageService(Object.fromEntries(methods) as Host, {
    ...ts.createDocumentRegistry(),
    acquireDocumentWithKey: documentOf,
    updateDocumentWithKey: documentOf,
    releaseDocumentWithKey: () => undefined,
  });
}
