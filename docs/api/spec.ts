// The manual of Manager's own API. It is checked with --strict, so a new export fails until it is described here.
import { code, config, eq, error, example, manage, raises, run, setup, spec, spy, teardown, verify } from "manager";
import { withSpec } from "./probe.ts";

config({ title: "Manager", bdir: "../.." });
manage("../../src/index.ts");

const check = (body: string) => withSpec(body, (file) => run(file, { pages: false, cache: false }));
const statusOf = async (body: string, path: string) =>
  (await check(`manage("./lib.ts"); ${body}`)).features.find((feature) => feature.path === path)?.status;

spec(
  "=Writing a spec",
  "A spec imports everything from `manager`. It lists code with {manage}, and describes it with {spec}.",
  code`
    manage("./src");
    spec(".double", "Doubles a number.", ({ UT }) => UT(2) === 4);
  `,
);

spec(
  ".spec",
  { "(owner?, label, ...items)": ["Description", error(Error)] },
  "Describes a feature or a section. It is called while the spec loads, and refused later.",
  ({ UT }) => raises(() => UT(".late"), Error, { message: /after the spec had loaded/ }),
);

spec(
  ".manage",
  "Lists a file, a directory, a glob or an installed package as program code. `null` admits built-in code.",
  ({ UT }) => raises(() => UT("./late"), Error, { message: /after the spec had loaded/ }),
);

spec(".packageJson", "Names the `package.json` that the chart describes.", ({ UT }) =>
  raises(() => UT("./late.json"), Error, { message: /after the spec had loaded/ }),
);

spec(".suite", "Has the project's other tests run by their own runner, and counts them.", ({ UT }) =>
  raises(() => UT("bun"), Error, { message: /after the spec had loaded/ }),
);

spec(".owner", "The module of a name, with tests typed from the type argument.", ({ UT }) => UT("Store") === "Store");

spec(
  ".config",
  "Sets options from an object, or reads one by its name. The command line wins.",
  example(({ UT }) => UT("user") === "MANUAL.html"),
  ({ UT }) => raises(() => UT("tiltle"), Error, { message: /no option/ }),
);

spec(
  ".hide",
  "Keeps what a call of {spec} describes out of the manual.",
  ({ UT }) => UT({ managerItem: "description" }).mark === "hidden",
);

spec(
  ".move",
  "Says that a feature is meant to be implemented elsewhere than where it is described.",
  ({ UT }) => UT({ managerItem: "description" }).mark === "moved",
);

spec("=Items", "Beside strings, signatures, tables and tests, a description takes what these functions give.");

spec(
  ".code",
  "A code block: TypeScript as a template, or text and its language.",
  ({ UT }) => eq(UT`\t\ta`.content.language, "ts"),
  ({ UT }) => UT("\n    a\n      b\n", "sh").content.text === "a\n  b",
);
spec(".image", "An image with a caption and an optional style. A local file is inlined.", ({ UT }) =>
  eq(UT("A", "./a.png", { width: 2 }).content.style, [["width", 2]]),
);
spec(
  ".page",
  "A Markdown file. In a section, its headings become sections.",
  ({ UT }) => UT("./a.md").content.path === "./a.md",
);
spec(".dev", "Shows an item in the chart only.", ({ UT }) => UT("Text.").content.item === "Text.");
spec(
  ".example",
  "A test that the manual shows too.",
  ({ UT }) => UT(() => true).example,
  ({ UT }) => raises(() => UT(true)),
);
spec(
  ".each",
  "One test for each row. No rows is an error.",
  ({ UT }) => eq(UT(new Set([1, 2]), () => true).rows, [1, 2]),
  ({ UT }) => raises(() => UT([], () => true)),
);
spec(".skip", "A test that is counted, and not run.", ({ UT }) => UT(() => true, "slow").skipped === "slow");
spec(".todo", "A test that is yet to be written.", ({ UT }) => raises(() => UT("")));
spec(".only", "Runs just the tests that it marks.", ({ UT }) => UT(() => true).only);
spec(".forAll", "A test of the values that arbitraries of fast-check make.", ({ UT }) =>
  raises(() => UT([1], () => true)),
);
spec(".agree", "All implementations give equal results, or throw alike.", ({ UT }) => raises(() => UT([])));
spec(
  ".setup",
  "A value that is made afresh before every exercise, until {teardown}.",
  ({ UT }) => UT(() => 1).make() === 1,
  ({ UT }) => raises(() => UT(1)),
);
spec("::teardown", "Ends the setups before it.", ({ UT }) => UT.content.type === "teardown");
spec("::coda", "An optional last item.", ({ UT }) => UT.content.type === "coda");
spec(".value", "In a signature: exactly this value.", ({ UT }) => UT(3).value === 3);
spec(".error", "In a signature: an error of this class is thrown.", ({ UT }) => UT(RangeError).error === RangeError);

spec("=Predicates", "There are no matchers. These are plain functions that answer `true` or `false`.");

spec(
  ".eq",
  "Structural equality, with the `#private` fields of listed classes.",
  example(({ UT }) => UT(new Map([[1, ["a"]]]), new Map([[1, ["a"]]]))),
  example(({ UT }) => !UT({}, { a: undefined })),
);
spec(
  ".raises",
  "Whether a function throws an error of a class. It gives a promise when the function does.",
  example(({ UT }) => UT(() => JSON.parse("{"), SyntaxError)),
  example(async ({ UT }) => await UT(() => Promise.reject(new RangeError("full")), Error, { message: /full/ })),
  ({ UT }) => !UT(() => JSON.parse("{"), Error, { exact: true }),
);
spec(
  ".throws",
  "Whether a function throws something that is {eq} to a value.",
  example(async ({ UT }) => await UT(() => Promise.reject(404), 404)),
  ({ UT }) => !UT(() => 404, 404),
);
spec(
  ".succeeds",
  "Whether a function ends without throwing.",
  example(({ UT }) => UT(() => JSON.parse("{}"))),
  ({ UT }) => !UT(() => JSON.parse("{")),
);
spec(
  ".near",
  "Whether numbers, or structures of them, agree within a tolerance.",
  example(({ UT }) => UT([0.1 + 0.2], [0.3])),
  example(({ UT }) => !UT(1, 1.2, 0.1)),
);
spec(
  ".like",
  "Whether a value has what a pattern has.",
  example(({ UT }) => UT({ id: 7, name: "kettle" }, { id: Number })),
  example(({ UT }) => !UT("kettle", /^pot/)),
);
spec(
  ".snapshot",
  "Whether a value prints as a text.",
  example(({ UT }) => UT({ a: 1 }, "{ a: 1 }")),
  ({ UT }) => !UT(1, "2"),
);
spec(".verify", "Ends the test as a Bug unless the condition is `true`.", ({ UT }) => UT(true));
spec(".spy", "A function that records its calls and results.", ({ UT }) => {
  const root = UT(Math.sqrt);
  root(4);
  eq([root.calls, root.results], [[[4]], [2]]);
});
spec(".clock", "Fakes timers and dates until the test ends.", ({ UT }) => {
  const time = UT();
  const ring = spy();
  setTimeout(ring, 60_000);
  time.runAll();
  verify(ring.calls.length === 1 && Date.now() === 60_000);
});
spec(
  ".expr",
  "Evaluates source text, with the properties of the active setups' values in scope.",
  setup(() => ({ width: 2 })),
  ({ UT }) => UT("width * 3") === 6,
  teardown,
);

spec("=Running from code");

spec(
  ".run",
  "Runs a spec as the command does, and gives the report. With `pages: false` it is `manager check`.",
  async ({ UT }) =>
    (await withSpec('spec(".absent");', (file) => UT(file, { pages: false, cache: false }) as ReturnType<typeof run>))
      .failed,
  ({ UT }) => raises(async () => await UT("./no-such-spec.ts"), Error, { message: /no spec/ }),
);

spec(
  "==What the calls of a spec come to",
  example(async () => (await statusOf("", "one")) === "undocumented"),
  example(async () => (await statusOf('hide(spec(".one"))', "one")) === "hidden"),
  example(async () => (await statusOf('spec(".alias")', "alias")) === "misplaced"),
  example(async () => (await statusOf('move(spec(".alias"))', "alias")) === "moved"),
);
