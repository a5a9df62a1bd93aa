import type { CallExpression, Node } from "oxc-parser";
import type { Doc } from "../../markup/doc-comment.ts";
import type { Side } from "../../model/report.ts";
import { dottedPath, isFunction, literalKey, uncast } from "../../syntax/nodes.ts";
import type { Declaration, Facts } from "./facts.ts";
import { memberName } from "./keys.ts";
import type { Reader } from "./reader.ts";
import type { Scope } from "./scope.ts";
import { asClass, bareValue, objectMembers, readValue } from "./values.ts";

/** Reads what statements add to classes, functions and objects after they are declared. */
export class Assignments {
  readonly patches: Facts["patches"] = [];
  readonly #reader: Reader;
  readonly #scope: Scope;

  readonly #isImported: (name: string) => boolean;

  constructor(reader: Reader, scope: Scope, isImported: (name: string) => boolean = () => false) {
    this.#isImported = isImported;
    this.#reader = reader;
    this.#scope = scope;
  }

  read(expression: Node, doc: Doc | undefined): void {
    if (expression.type === "CallExpression") return this.#call(expression, doc);
    if (expression.type !== "AssignmentExpression" || expression.operator !== "=") return;
    const left = uncast(expression.left);
    const value = bareValue(expression.right);
    const holder = left.type === "MemberExpression" ? dottedPath(left.object) : undefined;
    if (!holder || left.type !== "MemberExpression") return;
    const { name, key } = memberName(this.#reader, left.property, left.computed);
    // After `Pen.prototype = methods`, the members of that object are those of Pen's instances.
    if (name === "prototype")
      return this.#assign([...holder, name], value, value.type === "Identifier" ? "mixin" : "class");
    const member = { ...this.#reader.declare(name, "property", left.property, expression, doc), key };
    this.#add(holder, readValue(this.#reader, member, value, undefined, ""));
    // In `A.x = A.y = function`, both are members.
    this.read(uncast(expression.right), undefined);
  }

  /** A function that only a comment declares, as a member of something. */
  declare(owner: string[], member: Declaration): void {
    if (this.#find(owner)[0]) this.#add(owner, { ...member, kind: "method" });
  }

  #call(call: CallExpression, doc: Doc | undefined): void {
    const callee = dottedPath(call.callee)?.join(".") ?? "";
    const [first, second, third] = call.arguments;
    const target = first && dottedPath(first);
    if (!target || !second) return;
    if (callee === "Object.assign")
      for (const source of call.arguments.slice(1)) this.#assign(target, bareValue(source), "mixin");
    else if (callee === "Object.setPrototypeOf" || /(?:^|\.)inherits$/.test(callee))
      this.#inherit(target, second, "class");
    else if (callee === "Object.defineProperty" && third)
      this.#add(target, definedMember(this.#reader, second, true, third, doc));
    else if (callee === "Object.defineProperties" && second.type === "ObjectExpression") {
      for (const property of second.properties) {
        if (property.type === "Property")
          this.#add(
            target,
            definedMember(this.#reader, property.key, property.computed, property.value, this.#reader.docOf(property)),
          );
      }
    }
  }

  #assign(target: string[], value: Node, role: "class" | "mixin" = "class"): void {
    if (value.type === "ObjectExpression")
      for (const member of objectMembers(this.#reader, value)) this.#add(target, member);
    else if (value.type === "NewExpression") this.#inherit(target, value.callee, role);
    else if (value.type !== "CallExpression") this.#inherit(target, value, role);
    else if (value.arguments[0]) this.#inherit(target, value.arguments[0], role);
  }

  #inherit(target: string[], from: Node, role: "class" | "mixin"): void {
    const [owner] = this.#find(target);
    const isStatic = role === "mixin" && target.at(-1) !== "prototype";
    const path = dottedPath(from)?.filter((name) => name !== "prototype");
    if (
      !owner ||
      !path ||
      !(owner.kind === "class" || owner.kind === "function") ||
      (isStatic && owner.kind !== "class")
    )
      return;
    const others = (asClass(owner).heritage ?? []).filter(({ text }) => text !== path.join("."));
    const ancestor = { role, text: path.join("."), path, ...(isStatic && { isStatic }) };
    owner.heritage = role === "mixin" ? [ancestor, ...others] : [...others, ancestor];
  }

  #find(written: string[]): [owner: Declaration | undefined, side: Side, path: string[]] {
    // After `var proto = Pen.prototype`, what is set on `proto` is Pen's.
    const handle = written.length === 1 ? this.#scope.get(written[0]!)?.ref : undefined;
    const target = handle?.path.at(-1) === "prototype" && handle.from === undefined ? handle.path : written;
    const side = target.at(-1) === "prototype" ? "instance" : "static";
    const path = side === "instance" ? target.slice(0, -1) : target;
    let owner = this.#scope.get(path[0]!);
    for (const name of path.slice(1))
      owner = owner?.members.find((member) => member.name === name && member.side === "static");
    return [owner, side, path];
  }

  #add(target: string[], added: Declaration): void {
    const [owner, side, path] = this.#find(target);
    if (added.name === "constructor" && side === "instance") return;
    const member: Declaration = { ...added, side, access: added.doc?.access ?? "public" };
    if (side === "instance" && member.kind !== "class") member.members = [];
    if (!owner) {
      // Setting a value on what belongs to others, such as `process.exitCode = 1`, declares nothing.
      if (
        !this.#scope.get(path[0]!) &&
        (side === "instance" || member.kind === "method" || (member.ref && this.#isImported(path[0]!)))
      )
        this.patches.push({ target: path, member });
      return;
    }
    if (side === "instance") asClass(owner);
    const at = owner.members.findIndex(({ name, side: other }) => name === member.name && other === side);
    if (at < 0) owner.members.push(member);
    else if (member.kind === "method") owner.members[at] = { ...member, doc: member.doc ?? owner.members[at]!.doc };
  }
}

/** What `Object.defineProperty` makes of a key and a descriptor. A getter that only hands on a name has that `ref`. */
export function definedMember(
  reader: Reader,
  keyNode: Node,
  computed: boolean,
  descriptor: Node,
  doc: Doc | undefined,
): Declaration {
  const { name, key } = memberName(reader, keyNode, computed);
  const member = { ...reader.declare(name, "accessor", keyNode, descriptor, doc), key };
  const part = (wanted: string): Node | undefined => {
    const properties = descriptor.type === "ObjectExpression" ? descriptor.properties : [];
    const found = properties.find(
      (property) => property.type === "Property" && literalKey(property.key, property.computed) === wanted,
    );
    return found?.type === "Property" ? found.value : undefined;
  };
  const [value, getter] = [part("value"), part("get")];
  if (value) return readValue(reader, { ...member, kind: "property" }, value, undefined, "");
  const body = isFunction(getter) ? getter.body : undefined;
  const only = body?.type === "BlockStatement" ? body.body[0] : body;
  const returned = only?.type === "ReturnStatement" ? only.argument : only;
  const path = returned && dottedPath(returned);
  return {
    ...member,
    signatures: [{ before: "get ", after: "()" }],
    ref: path && path[0] !== "this" ? { path } : undefined,
  };
}
