// One of every item, tag and failure. This spec is meant to fail.
import {
  coda,
  code,
  config,
  dev,
  each,
  eq,
  error,
  example,
  expr,
  hide,
  image,
  manage,
  move,
  page,
  raises,
  setup,
  spec,
  succeeds,
  teardown,
  throws,
  value,
} from "manager";
import * as kitchen from "./src/kitchen.ts";
import { Kettle } from "./src/kitchen.ts";

config({ title: "Gallery", doctests: true, spellCheck: "en", caseInsensitive: ["markup", "untestable"], timeout: 500 });
manage("./src");

spec(
  null,
  "This manual has one of **every item**, and its chart one of *every failure*.",
  "!! units: Volumes are in liters throughout.",
);

spec(
  "=Items",
  "A paragraph with `code`, a link to {Kettle#fill}, one to {=Lists} and one {outward, https://example.com}.",
  "! A paragraph for developers.",
  "> A citation.",
  ">! A citation for developers.",
  "---",
  [
    ["**Dish**", " **Minutes**", " **Heat** "],
    ["Toast", " 3", " high "],
    ["Porridge", " 12", " low "],
  ],
  code`
    const kettle = Kettle.full();
    await kettle.boil();
  `,
  dev(code("kettle --descale", "sh")),
  image("A kettle", "./kettle.svg", { width: 120 }),
  coda,
);

spec("==Lists", "# Fill", "#* with cold water", "#*! never with milk", "# Boil", "# Pour");

spec(null, page("./GUIDE.md"));

spec(kitchen, "::Kettle", "Boils water. It holds {Kettle::CAPACITY} liters.");

const shared = setup(
  () => ({ kettle: new Kettle() }),
  ({ kettle }) => kettle.wash(),
);

spec(
  Kettle,
  "#fill",
  { "(litres)": [Number, error(RangeError)] },
  "Adds water, and gives the new amount. See {#litres}.",
  "! overflow: Water that does not fit is never added in part.",
  example(({ on }) => on(new Kettle()).UT(1) === 1),
  "? With a setup",
  shared,
  ({ on }) => on(shared.value.kettle).UT(0.5) === 0.5,
  ({ RECEIVER }) => RECEIVER.litres === expr("kettle.litres"),
  teardown,
  "?? When it is full",
  ({ on }) => raises(() => on(Kettle.full()).UT(1), RangeError, { message: /full/ }),
  ({ on }) => succeeds(() => on(Kettle.full()).UT(0)),
);

spec(
  Kettle,
  "#boil",
  "Boils what is in it.",
  async ({ on }) => (await on(Kettle.full()).UT()) === "tea",
  ({ OUTPUT }) => OUTPUT === "whistle\n",
  "? Bad test: it does not await",
  ({ on }) => on(new Kettle()).UT() !== undefined,
  "? Bug: it never ends",
  async ({ on }) => (await on(new Kettle()).UT()) === (await new Promise(() => {})),
);

spec(
  Kettle,
  "#litres",
  "How much is in it.",
  ({ on }) => on(Kettle.full()).UT === 1.5,
  "? Untestable: the receiver is of another class",
  ({ on }) => on(new Date() as never as Kettle).UT === 0,
);

spec(Kettle, "##fits", "A private method is tested like any other.", ({ on }) => on(new Kettle()).UT(2) === false);

spec(Kettle, "#unplug", "Misplaced: an ancestor implements this.", ({ on }) => on(new Kettle()).UT() === "2000 W off");

spec(Kettle, ".full");

spec(
  kitchen,
  ".portions",
  "Shares an amount out, losing nothing.",
  each(
    [
      [300, 3, [100, 100, 100]],
      [100, 3, [34, 33, 33]],
    ],
    ({ UT }, [grams, people, shares]) => eq(UT(grams, people), shares),
  ),
  ({ BM }) => BM(1000, 64),
  each([2, 32, 512], ({ BM }, people) => BM(1000, people)),
);

spec(
  kitchen,
  ".recipe",
  { "(dish)": [value("toast"), error(Error)] },
  "Bad doc: a signature that is not true, a mispelt word, and a link to {.nowhere}.",
  example(({ UT }) => UT("toast") === "Slice the bread.\nToast it.\nAdd butter."),
  ({ UT }) => UT("soup").length > 0,
  ({ UT }) => !throws(() => UT("soup"), "soup"),
);

move(spec(kitchen, ".method", "Another name for {.recipe}.", ({ UT }) => UT("toast").includes("bread")));

spec(
  kitchen,
  ".wisk",
  { "(eggs)": String },
  "Unimplemented: the code has another name for it.",
  ({ UT }) => UT(2) === "2 eggs, whisked",
);

hide(spec(kitchen, "::PANTRY", "! Only the chart shows this.", ({ UT }) => UT.includes("salt")));
