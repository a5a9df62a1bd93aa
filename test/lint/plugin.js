// The project's own rules for oxlint.
import { dirname, relative, resolve, sep } from "node:path";
import { LAYERS } from "./layers.js";

const SOURCE = resolve(import.meta.dirname, "../../src");

/** The longest name in the table that a path under src starts with. */
function layerOf(file) {
  const path = relative(SOURCE, file).replaceAll(sep, "/");
  const names = Object.keys(LAYERS).filter((name) => path === name || path.startsWith(`${name}/`));
  return names.toSorted((a, b) => b.length - a.length)[0];
}

const layers = {
  create(context) {
    const own = layerOf(context.filename);
    const check = (node, specifier) => {
      if (typeof specifier !== "string" || !specifier.startsWith(".")) return;
      const target = layerOf(resolve(dirname(context.filename), specifier));
      if (target && target !== own && target !== "api.d.ts" && !LAYERS[own].includes(target))
        context.report({ node, message: `${own} may not import ${target}. See test/lint/layers.js.` });
    };
    if (!own)
      return { Program: (node) => context.report({ node, message: "Add this file's folder to test/lint/layers.js." }) };
    const checkSource = (node) => check(node, node.source?.value);
    return {
      ImportDeclaration: checkSource,
      ImportExpression: checkSource,
      ExportNamedDeclaration: checkSource,
      ExportAllDeclaration: checkSource,
      CallExpression: (node) => node.callee.name === "require" && check(node, node.arguments[0]?.value),
    };
  },
};

const noInnerAssignment = {
  create: (context) => ({
    AssignmentExpression(node) {
      const { parent } = node;
      const isLoopHead = parent.type === "ForStatement" && parent.test !== node;
      if (parent.type !== "ExpressionStatement" && !isLoopHead)
        context.report({ node, message: "Make this assignment a statement of its own." });
    },
  }),
};

/** What a file may import from node:fs. A name that is not listed counts as one that writes. */
const READING = new Set(
  `accessSync closeSync constants existsSync fstatSync lstatSync readdirSync readFileSync readlinkSync readSync
  realpathSync statSync watch`.split(/\s+/),
);
const FS = /^(?:node:)?fs(?:\/promises)?$/;
const BUN_WRITERS = new Set(["write", "Archive", "$"]);

/** Keeps the functions that write or remove files in src/base/disk.ts. `allow` lists exceptions for one file. */
const noWrites = {
  meta: { schema: [{ type: "object" }] },
  create(context) {
    const allowed = new Set(context.options[0]?.allow);
    const refuse = (node, name) =>
      allowed.has(name) || context.report({ node, message: `${name} can change files. Use src/base/disk.ts.` });
    const checkWhole = (node, specifier) => FS.test(String(specifier)) && refuse(node, "node:fs");
    return {
      ImportDeclaration(node) {
        if (!FS.test(node.source.value) || node.importKind === "type") return;
        for (const one of node.specifiers) {
          const name = one.imported?.name ?? "node:fs";
          if (one.importKind !== "type" && !READING.has(name)) refuse(one, name);
        }
      },
      ExportNamedDeclaration: (node) => checkWhole(node, node.source?.value),
      ExportAllDeclaration: (node) => checkWhole(node, node.source.value),
      ImportExpression: (node) => checkWhole(node, node.source.value),
      CallExpression: (node) => node.callee.name === "require" && checkWhole(node, node.arguments[0]?.value),
      MemberExpression: (node) =>
        node.object.name === "Bun" && BUN_WRITERS.has(node.property.name) && refuse(node, `Bun.${node.property.name}`),
    };
  },
};

export default {
  meta: { name: "manager" },
  rules: { layers, "no-inner-assignment": noInnerAssignment, "no-writes": noWrites },
};
