// Reads the types that are written with an operator: tuples, and conditional, mapped, indexed and template types.
import {
  type Checker,
  ElementFlags,
  type MappedType,
  type TupleTypeReference,
  type Type,
  TypeFlags,
  TypeFormatFlags,
} from "typescript/async";
import type { TypeReader } from "./read-types.ts";
import type { Shape, TypeParameter } from "./shape.ts";

/** A type's syntax, with the types in it left to be read. */
interface Template {
  texts: string[];
  parts: readonly (Type | Promise<Type>)[];
  binds?: Promise<TypeParameter>[];
}

export async function formOf(
  type: Type,
  checker: Checker,
  types: TypeReader,
  depth: number,
): Promise<Shape | undefined> {
  const template = await templateOf(type, checker, types);
  if (!template) return undefined;
  const [parts, binds] = await Promise.all([Promise.all(template.parts), Promise.all(template.binds ?? [])]);
  return { kind: "form", texts: template.texts, parts: await types.shapes(parts, depth), binds };
}

async function templateOf(type: Type, checker: Checker, types: TypeReader): Promise<Template | undefined> {
  if (type.isTupleType()) return tuple(type, checker);
  if (type.isMappedType()) return mapped(type, checker, types);
  if (type.isIndexType()) return { texts: ["keyof ", ""], parts: [type.getTarget()] };
  if (type.isIndexedAccessType()) return { texts: ["", "[", "]"], parts: [type.getObjectType(), type.getIndexType()] };
  if (type.isStringMappingType())
    return { texts: [`${(await type.getSymbol())!.name}<`, ">"], parts: [type.getTarget()] };
  if (type.isTemplateLiteralType()) {
    const last = type.texts.length - 1;
    const escaped = type.texts.map((text) => JSON.stringify(text).slice(1, -1).replace(/[`$]/g, "\\$&"));
    const texts = escaped.map((text, at) => (at === 0 ? "`" : "}") + text + (at === last ? "`" : "${"));
    return { texts, parts: await type.getTypes() };
  }
  if (!type.isConditionalType()) return undefined;
  return {
    texts: ["", " extends ", " ? ", " : ", ""],
    parts: [type.getCheckType(), type.getExtendsType(), type.getTrueType(), type.getFalseType()],
    binds: (await type.getRoot()).inferTypeParameters.map((one) => types.parameter(one)),
  };
}

async function tuple(type: TupleTypeReference, checker: Checker): Promise<Template> {
  const [{ elementFlags, readonly }, all] = await Promise.all([type.getTarget(), checker.getTypeArguments(type)]);
  const texts = [readonly ? "readonly [" : "["];
  for (const [at, flag] of elementFlags.entries()) {
    texts[at] += (at > 0 ? ", " : "") + (flag & ElementFlags.Variable ? "..." : "");
    if (flag & ElementFlags.Rest) texts.push("[]");
    else texts.push(flag & ElementFlags.Optional ? "?" : "");
  }
  texts[texts.length - 1] += "]";
  return { texts, parts: all.slice(0, elementFlags.length) };
}

/** A mapped type whose keys are known is read as an object. The compiler prints only a generic one in its own syntax. */
async function mapped(type: MappedType, checker: Checker, types: TypeReader): Promise<Template | undefined> {
  const text = await checker.typeToString(type, undefined, TypeFormatFlags.InTypeAlias | TypeFormatFlags.NoTruncation);
  const head = /^\{ ([-+]?readonly )?\[[\w$]+ in /.exec(text);
  const hasKnownKeys =
    !((await type.getConstraintType()).flags & TypeFlags.Instantiable) && (await type.getProperties()).length > 0;
  if (!head || hasKnownKeys) return undefined;
  const [key, renamed] = await Promise.all([type.getTypeParameter(), type.getNameType()]);
  const optional = /\]([-+]?\?)?: /.exec(text)?.[1] ?? "";
  return {
    texts: [`{ ${head[1] ?? ""}[`, " in ", ...(renamed ? [" as "] : []), `]${optional}: `, " }"],
    parts: [key, type.getConstraintType(), ...(renamed ? [renamed] : []), type.getTemplateType()],
    binds: [types.parameter(key)],
  };
}
