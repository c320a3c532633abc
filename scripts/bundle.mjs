// Bundles with all of core/ in one function. V8 takes a name for a constant only in a function's scope, not a module's,
// and the interpreter and the jets are much slower for it.
import { join } from "node:path";
import { build } from "rolldown";

const CORE = join(import.meta.dirname, "../core");
const LOADER = join(CORE, "jets/load-families.ts");

/** The modules that are wanted before any jet is. */
function eagerModules(bundler) {
  const found = new Set([...bundler.getModuleIds()].filter((id) => bundler.getModuleInfo(id).isEntry));
  for (const id of found) {
    const { importedIds = [], dynamicallyImportedIds = [] } = bundler.getModuleInfo(id) ?? {};
    if (id !== LOADER) for (const next of [...importedIds, ...dynamicallyImportedIds]) found.add(next);
  }
  found.delete(LOADER);
  return found;
}

const scoped = (lines, result) => `(function () {\n${lines.join("\n")}\nreturn ${result};\n})()`;

const oneScope = {
  name: "one-scope",
  renderChunk(code, chunk) {
    if (chunk.name !== "engine") return undefined;
    const { body } = this.parse(code);
    const statements = (type) => body.filter((node) => node.type === type);
    const textOf = (type) => statements(type).map(({ start, end }) => code.slice(start, end));
    const exported = statements("ExportNamedDeclaration").flatMap(({ specifiers }) => specifiers);
    const names = `{ ${[...new Set(exported.map(({ local }) => local.name))]} }`;
    const eager = eagerModules(this);
    const modules = (isEager) =>
      chunk.moduleIds.filter((id) => eager.has(id) === isEager).map((id) => chunk.modules[id].code ?? "");
    const families = `let allFamilies; const families = () => (allFamilies ??= ${scoped(modules(false), "families()")});`;
    return [
      ...textOf("ImportDeclaration"),
      `const ${names} = ${scoped([families, ...modules(true)], names)};`,
      ...textOf("ExportNamedDeclaration"),
    ].join("\n");
  },
};

/** `isExternal` is asked about each package that is imported. */
export function bundle({ input, isExternal = () => true, plugins = [], groups = [], ...output }) {
  return build({
    input,
    platform: "node",
    external: (id, _importer, isResolved) => !isResolved && /^[@a-z]/.test(id) && isExternal(id),
    resolve: { mainFields: ["module", "main"] },
    transform: { target: "node20" },
    plugins: [...plugins, oneScope],
    output: {
      format: "esm",
      codeSplitting: { groups: [{ name: "engine", test: (id) => id.startsWith(CORE), priority: 1 }, ...groups] },
      ...output,
    },
  });
}
