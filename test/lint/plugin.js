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

export default { meta: { name: "manager" }, rules: { layers, "no-inner-assignment": noInnerAssignment } };
