// Compares what two package.json files promise, apart from the types of their entry points.
import type { Package } from "../../analyze/packages/entry-points.ts";
import { fieldsOf, keyFor } from "../../analyze/packages/manifest.ts";
import { isAmongSources } from "../../analyze/packages/sources.ts";
import { readText } from "../../base/text.ts";
import type { ReleaseChange } from "../../model/diff.ts";

type Fields = Record<string, any>;
/** `field` is the key whose line the change is shown on. */
type Found = Pick<ReleaseChange, "kind" | "level" | "message"> & { field: string; from?: string };

const major = (field: string, kind: ReleaseChange["kind"], message: string): Found => ({
  field,
  kind,
  level: "major",
  message,
});
const minor = (field: string, kind: ReleaseChange["kind"], message: string): Found => ({
  field,
  kind,
  level: "minor",
  message,
});

export function manifestChanges(before: Package, after: Package): ReleaseChange[] {
  const [old, current] = [before, after].map(({ manifest }) => ({
    ...fieldsOf(manifest),
    ...fieldsOf(manifest).publishConfig,
  })) as [Fields, Fields];
  const found = [
    ...entryPoints(before, after),
    ...legacyFields(old, current),
    ...subpaths(before, old, current),
    ...engines(old.engines ?? {}, current.engines ?? {}),
    ...peers(old, current),
    ...commands(old, current),
  ];
  const lines = readText(after.manifest).split("\n");
  return found.map(({ field, from = after.name, ...change }) => {
    const line =
      Math.max(
        lines.findIndex((text) => text.includes(`"${field}"`)),
        0,
      ) + 1;
    return {
      from,
      path: field === "exports" && from !== after.name ? "" : field,
      ...change,
      location: { file: after.manifest, line },
    };
  });
}

function entryPoints(before: Package, after: Package): Found[] {
  const named = ({ points, lost }: Package): Set<string> => new Set([...points, ...lost].map(({ from }) => from));
  const [old, current] = [named(before), named(after)];
  const unread = [...before.lost, ...after.lost].filter(({ from }) => old.has(from) && current.has(from));
  // A pattern whose files are not there may stand for any of them.
  const isHidden = (from: string): boolean => unread.length > 0 && from.includes("*");
  const mayBeUnbuilt = (from: string): boolean =>
    after.lost.some((one) => one.from.includes("*") && from.startsWith(one.from.split("*")[0]!));
  const removed = [...old.difference(current)].filter((from) => !isHidden(from));
  return [
    ...removed.map((from): Found => ({
      ...major("exports", "removed", `The entry point ${from} is removed.`),
      from,
      ...(mayBeUnbuilt(from) && { level: "unknown" }),
    })),
    ...[...current.difference(old)].map((from) => ({
      ...minor("exports", "added", `The entry point ${from} is added.`),
      from,
    })),
    ...[...new Map(unread.map((one) => [one.from, one])).values()].map(({ from, target }): Found => {
      const isGone = isAmongSources(target) && before.points.some((point) => point.from === from);
      if (isGone)
        return { ...major("exports", "removed", `The entry point ${from} names ${target}, which is not there.`), from };
      const message = `The entry point ${from} is not compared, as neither ${target} nor its source is there on both sides. Build the package.`;
      return { field: "exports", from, kind: "changed", level: "unknown", message };
    }),
  ];
}

/** Tools that do not read `exports` read these. */
function legacyFields(old: Fields, current: Fields): Found[] {
  const found: Found[] = [];
  if (old.main && !current.main && current.exports)
    found.push(
      major("main", "removed", "package.json no longer has `main`, which tools without support for `exports` need."),
    );
  if ((old.types ?? old.typings) && !(current.types ?? current.typings) && !current.typesVersions && !current.main)
    found.push(
      major(
        "types",
        "removed",
        "package.json no longer has `types`, which TypeScript needs under older module settings.",
      ),
    );
  if (!old.exports && current.exports && !keyFor(keyed(current.exports), "./any/file.js"))
    found.push(
      major(
        "exports",
        "added",
        "package.json now has `exports`, so files that it does not name can no longer be imported.",
      ),
    );
  return found;
}

function keyed(exports: unknown): Map<string, unknown> {
  const isKeyed = typeof exports === "object" && !!exports && Object.keys(exports).some((key) => key.startsWith("."));
  return new Map(isKeyed ? Object.entries(exports) : [[".", exports]]);
}

/** The file that Node or a bundler with these conditions loads. */
function targetOf(value: unknown, conditions: string[]): string | undefined {
  if (typeof value !== "object" || !value) return typeof value === "string" ? value : undefined;
  const fitting = Object.entries(value).filter(
    ([key]) => Array.isArray(value) || key === "default" || conditions.includes(key),
  );
  return fitting.map(([, inner]) => targetOf(inner, conditions)).find(Boolean);
}

function subpaths({ name, points }: Package, old: Fields, current: Fields): Found[] {
  const [was, now] = [old, current].map((fields) => keyed(fields.exports ?? fields.main ?? "./index.js")) as [
    Map<string, unknown>,
    Map<string, unknown>,
  ];
  const isCommonJs = (file: string, fields: Fields): boolean =>
    /\.c[jt]s$/.test(file) || (!/\.m[jt]s$|\.tsx?$/.test(file) && fields.type !== "module");
  return [...was].flatMap(([subpath, value]): Found[] => {
    const from = name + subpath.slice(1);
    const key = keyFor(now, subpath);
    const isEntry = points.some((point) => keyFor(was, `.${point.from.slice(name.length)}`) === subpath);
    if (key === undefined)
      return isEntry || !current.exports || value === null
        ? []
        : [{ ...major("exports", "removed", `${from} is no longer exported.`), from }];
    return ["import", "require"].flatMap((kind): Found[] => {
      const [one, other] = [value, now.get(key)].map((each) => targetOf(each, [kind, "node"]));
      if (one && !other)
        return [{ ...major("exports", "changed", `${from} can no longer be loaded with \`${kind}\`.`), from }];
      // A file that is named for `require` alone may have a package.json of its own beside it.
      if (kind === "import" || !one || !other || other !== targetOf(now.get(key), ["import", "node"])) return [];
      if (!isEntry || !isCommonJs(one, old) || isCommonJs(other, current)) return [];
      return [
        { ...major("exports", "changed", `\`require\` of ${from} now gets an ES module, and got CommonJS.`), from },
      ];
    });
  });
}

/** A version that only the first of two ranges allows. A range can change only near a version that one of them names. */
function lostVersion(before: string, after: string): string | undefined {
  const named = [...`0 ${before} ${after}`.matchAll(/(\d+)(?:\.(\d+))?(?:\.(\d+))?/g)].map(([, ...parts]) =>
    parts.map((part) => Number(part ?? 0)),
  );
  const near = named.flatMap(([a = 0, b = 0, c = 0]) => [
    `${a}.${b}.${c}`,
    `${a}.${b}.${c + 1}`,
    `${a}.${b + 1}.0`,
    `${a + 1}.0.0`,
  ]);
  return near.find((version) => Bun.semver.satisfies(version, before) && !Bun.semver.satisfies(version, after));
}

function engines(old: Fields, current: Fields): Found[] {
  return Object.entries<string>(current).flatMap(([engine, range]) => {
    if (range === old[engine] || !lostVersion(old[engine] ?? "*", range)) return [];
    const was = old[engine] ? `It was ${old[engine]}.` : "No version was named.";
    const found = major("engines", "changed", `It now needs ${engine} ${range}. ${was}`);
    // A first range may only write down what was true.
    return [old[engine] ? found : { ...found, level: "unknown" }];
  });
}

function peers(old: Fields, current: Fields): Found[] {
  const isOptional = (fields: Fields, peer: string): boolean => !!fields.peerDependenciesMeta?.[peer]?.optional;
  return Object.entries<string>(current.peerDependencies ?? {}).flatMap(([peer, range]) => {
    const was: string | undefined = old.peerDependencies?.[peer];
    if (!isOptional(current, peer) && (was === undefined || isOptional(old, peer)))
      return [major("peerDependencies", "added", `It now needs the peer ${peer}.`)];
    if (was === undefined) return [minor("peerDependencies", "added", `It now has the optional peer ${peer}.`)];
    // `workspace:` and its like are replaced when the package is published.
    if (was === range || `${was}${range}`.includes(":")) return [];
    const make = lostVersion(was, range) ? major : minor;
    return [make("peerDependencies", "changed", `The peer ${peer} now has to be ${range}. It was ${was}.`)];
  });
}

function commands(old: Fields, current: Fields): Found[] {
  const namesIn = ({ bin, name = "" }: Fields): Set<string> =>
    new Set(typeof bin === "string" ? [name.replace(/^@.*\//, "")] : Object.keys(bin ?? {}));
  const [was, now] = [namesIn(old), namesIn(current)];
  return [
    ...[...was.difference(now)].map((command) => major("bin", "removed", `The command ${command} is removed.`)),
    ...[...now.difference(was)].map((command) => minor("bin", "added", `The command ${command} is added.`)),
  ];
}
