import { code, config, each, eq, error, example, manage, raises, spec, value } from "manager";
import semver, { Range, SemVer } from "semver";

config({ title: "semver" });
manage("semver");

spec(
  "=Getting started",
  "The package {semver, https://www.npmjs.com/package/semver} reads, compares and matches version numbers as npm does.",
  code("npm install semver", "sh"),
  code`
    import semver from "semver";

    if (semver.satisfies(process.version, ">=20")) console.log("New enough.");
  `,
  "Every function takes a version as text or as a {SemVer}. To test many versions against one range, make a {Range} once.",
);

spec(
  "=Ranges",
  "A range is what stands beside a package's name in `package.json`. See {satisfies}.",
  [
    ["**Range**", "**Means**"],
    ["`^1.2.3`", "`>=1.2.3 <2.0.0-0`"],
    ["`~1.2.3`", "`>=1.2.3 <1.3.0-0`"],
    ["`1.x`", "`>=1.0.0 <2.0.0-0`"],
  ],
  example(() => semver.validRange("^1.2.3") === ">=1.2.3 <2.0.0-0"),
);

spec(
  semver,
  ".valid",
  { "(version)": [String, value(null)] },
  "Gives the version in its normal form, or `null` if it is none. For untidy text, see {clean} and {coerce}.",
  example(({ UT }) => UT("v1.2.3") === "1.2.3"),
  each(["1.2", "a.b.c", "01.2.3", ""], ({ UT }, text) => UT(text) === null),
);

spec(
  semver,
  ".clean",
  { "(text)": [String, value(null)] },
  "Like {valid}, but first drops spaces and a leading `=`.",
  example(({ UT }) => UT("  =v1.2.3 ") === "1.2.3"),
  ({ UT }) => UT("~1.2.3") === null,
);

spec(
  semver,
  ".coerce",
  { "(text)": [SemVer, value(null)] },
  "Finds the first thing in a text that could be a version, and fills in the missing parts.",
  example(({ UT }) => UT("release 4.2 (final)")?.version === "4.2.0"),
  ({ UT }) => UT("no digits") === null,
);

spec(
  semver,
  ".parse",
  { "(version)": [SemVer, value(null)] },
  "Takes a version apart. Unlike {SemVer.new}, it does not throw.",
  example(({ UT }) => UT("1.2.3-beta.4")?.minor === 2),
  ({ RETURN }) => eq(RETURN?.prerelease, ["beta", 4]),
  ({ UT }) => UT("nonsense") === null,
);

spec(
  semver,
  ".major",
  { "(version)": [Number, error(TypeError)] },
  "The first of a version's three numbers.",
  example(({ UT }) => UT("3.1.4") === 3),
  ({ UT }) => raises(() => UT("three"), TypeError, { message: /Invalid Version/ }),
  ({ BM }) => BM("18.20.4"),
);

spec(
  semver,
  ".inc",
  { "(version, release, identifier?)": [String, value(null)] },
  "The version that follows after a release of the given kind.",
  example(({ UT }) => UT("1.2.3", "minor") === "1.3.0"),
  example(({ UT }) => UT("1.2.3", "prerelease", "beta") === "1.2.4-beta.0"),
  ({ UT }) => UT("nonsense", "major") === null,
);

spec(
  semver,
  ".diff",
  { "(a, b)": [String, value(null)] },
  "The kind of release that lies between two versions, or `null` if they are equal.",
  example(({ UT }) => UT("1.2.3", "1.4.0") === "minor"),
  ({ UT }) => UT("1.2.3", "1.2.3") === null,
);

spec(
  semver,
  ".compare",
  { "(a, b)": [value(-1), value(0), value(1), error(TypeError)] },
  "Orders two versions, as `Array.prototype.sort` wants it. A prerelease comes before its release, and build metadata is ignored.",
  example(({ UT }) => UT("1.9.0", "1.10.0") === -1),
  "? Precedence",
  each(
    [
      ["2.0.0", "1.99.99", 1],
      ["1.0.0-rc.1", "1.0.0", -1],
      ["1.0.0+a", "1.0.0+b", 0],
    ],
    ({ UT }, [a, b, order]) => UT(a, b) === order,
  ),
  "? Bad input",
  ({ UT }) => raises(() => UT("1.0", "1.0.0"), TypeError),
  "? Speed",
  ({ BM }) => BM("1.9.0", "1.10.0"),
  ({ BM }) => BM("1.0.0-rc.1", "1.0.0-rc.2"),
);

spec(
  semver,
  ".gt",
  { "(a, b)": Boolean },
  "Whether `a` is newer than `b`, by {compare}.",
  example(({ UT }) => UT("1.10.0", "1.9.0")),
  ({ UT }) => !UT("1.0.0", "1.0.0"),
);

spec(
  semver,
  ".sort",
  { "(versions)": Array },
  "Sorts a list of versions **in place**, oldest first.",
  example(({ UT }) => eq(UT(["1.10.0", "1.2.0", "1.2.0-rc.1"]), ["1.2.0-rc.1", "1.2.0", "1.10.0"])),
);

spec(
  semver,
  ".satisfies",
  { "(version, range, options?)": Boolean },
  "Whether a version is in a range ({::=Ranges}). A prerelease is in it only if the range names a prerelease of the same version, or with `includePrerelease`.",
  example(({ UT }) => UT("1.4.0", "^1.2.3")),
  example(({ UT }) => !UT("1.4.0-beta", "^1.2.3")),
  ({ UT }) => UT("1.4.0-beta", "^1.2.3", { includePrerelease: true }),
  ({ UT }) => !UT("1.0.0", "not a range"),
);

spec(
  semver,
  ".maxSatisfying",
  { "(versions, range)": [String, value(null)] },
  "The newest of the versions that is in the range.",
  example(({ UT }) => UT(["1.2.3", "1.9.0", "2.0.0"], "^1.0.0") === "1.9.0"),
  ({ UT }) => UT(["2.0.0"], "^1.0.0") === null,
);

spec(
  semver,
  ".minVersion",
  { "(range)": [SemVer, value(null)] },
  "The oldest version that could be in the range.",
  example(({ UT }) => UT(">1.2.3")?.version === "1.2.4"),
);

spec(
  semver,
  ".subset",
  { "(inner, outer)": Boolean },
  "Whether every version in one range is in another too.",
  example(({ UT }) => UT("~1.2.3", "^1.0.0")),
  ({ UT }) => !UT("^1.0.0", "~1.2.3"),
);

spec(
  semver,
  "::SEMVER_SPEC_VERSION",
  "The edition of {Semantic Versioning, https://semver.org} that the package follows.",
  example(({ UT }) => UT === "2.0.0"),
);

spec(semver, "::SemVer", "A version that has been taken apart.");

spec(
  SemVer,
  ".new",
  { "(version)": [SemVer, error(TypeError)] },
  "Reads a version, and throws if it is none.",
  example(({ UT }) => new UT("1.2.3").patch === 3),
  ({ UT }) => raises(() => new UT("1.2"), TypeError),
);

spec(
  SemVer,
  "#inc",
  { "(release)": SemVer },
  "Like {::inc}, but changes this version itself.",
  example(({ on }) => on(new SemVer("1.2.3")).UT("major").version === "2.0.0"),
  ({ RETURN, RECEIVER }) => RETURN === RECEIVER,
);

spec(semver, "::Range", "A range that has been parsed.");

spec(
  Range,
  "#test",
  { "(version)": Boolean },
  "Whether a version is in this range.",
  example(({ on }) => on(new Range("1.x || >=3")).UT("3.1.0")),
  ({ on }) => !on(new Range("1.x || >=3")).UT("2.0.0"),
);

spec(
  Range,
  "#intersects",
  { "(other)": Boolean },
  "Whether some version is in both ranges.",
  example(({ on }) => on(new Range("^1.2.0")).UT(new Range("<1.3.0"))),
);

// __END__
export function compare__plain(a: string, b: string): number {
  //! fast_path: Most versions are three small numbers, which need no SemVer to be compared.
  const plain = /^(0|[1-9]\d{0,8})\.(0|[1-9]\d{0,8})\.(0|[1-9]\d{0,8})$/;
  const left = plain.exec(a);
  const right = left && plain.exec(b);
  if (!right) return new SemVer(a).compare(b);
  for (let part = 1; part <= 3; part++) {
    const gap = Number(left[part]) - Number(right[part]);
    if (gap !== 0) return Math.sign(gap);
  }
  return 0;
}
