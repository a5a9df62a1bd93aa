import * as fc from "fast-check";
import {
  agree,
  clock,
  config,
  eq,
  forAll,
  like,
  manage,
  near,
  owner,
  snapshot,
  spec,
  spy,
  suite,
  todo,
  verify,
} from "manager";
import * as outbox from "./src/outbox.ts";

config({ doctests: true });
manage("./package.json");
suite("bun");

spec(
  outbox,
  ".createOutbox",
  "? It sends one batch when the wait is over",
  ({ UT }) => {
    const time = clock();
    const send = spy();
    const box = UT<string>(send, 50);
    box.add("a");
    time.advance(49);
    box.add("b");
    verify(send.calls.length === 0);
    time.advance(1);
    eq(send.calls, [[["a", "b"]]]);
  },
  todo("a send that throws"),
);

const Outbox = owner<outbox.Outbox<string>>("Outbox");

spec(Outbox, "#add", ({ on }) => {
  clock();
  const box = outbox.createOutbox<string>(spy(), 50);
  on(box).UT("a");
  like(box.status(), { waiting: 1, since: Date });
});

spec(Outbox, "#status", ({ on }) =>
  snapshot(on(outbox.createOutbox<string>(spy(), 50)).UT(), `{ waiting: 0, since: null }`),
);

spec(outbox, ".backoff", ({ UT }) => near(UT(1), 0.15));

const inputs = [fc.array(fc.string()), fc.integer({ min: 1, max: 5 })] as const;

spec(
  outbox,
  ".batches",
  forAll(inputs, ({ UT }, items, size) => eq(UT(items, size).flat(), items)),
  agree(inputs),
);

spec("=Together", "A retry waits longer than the one before it.", () => outbox.backoff(2) > outbox.backoff(1));
