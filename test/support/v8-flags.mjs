/**
 * A test's process is short-lived, and spends a third of its processor time on optimising code that it will hardly run
 * again. This has V8 wait for code that is hotter. Later releases of Node do not know the flag.
 */
export const V8_FLAGS = process.versions.node.startsWith("20.") ? ["--interrupt-budget=2000000"] : [];
