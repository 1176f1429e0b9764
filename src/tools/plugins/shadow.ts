// A second language service, which sees the views. It shares every other parsed file with the editor's own.
import type { ts as TypeScript } from "ts-morph";
import { isTensorFile } from "../paths.js";
import type { Views } from "../view/views.js";

/** What tsserver's host has beyond TypeScript's declarations. */
type Host = TypeScript.LanguageServiceHost & { useSourceOfProjectReferenceRedirect?(): boolean };

/** Those of the host's methods that keep no state. Its cache of resolutions serves one service only. */
const SHARED_METHODS = [
  "getCompilationSettings",
  "getProjectReferences",
  "getScriptFileNames",
  "getScriptKind",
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
  const { getProjectVersion } = host;
  const versions: Partial<Host> = {
    getProjectVersion: getProjectVersion && (() => `${getProjectVersion.call(host)}.${views.revision}`),
    getScriptVersion: (fileName) =>
      host.getScriptVersion(fileName) + (isTensorFile(fileName) ? `.${views.revision}` : ""),
  };
  return ts.createLanguageService({ ...Object.fromEntries(methods), ...versions } as Host, {
    ...ts.createDocumentRegistry(),
    acquireDocumentWithKey: documentOf,
    updateDocumentWithKey: documentOf,
    releaseDocumentWithKey: () => undefined,
  });
}
