import { expect, test } from "bun:test";
import { backoff } from "./src/outbox.ts";

test("the wait never passes a minute", () => {
  expect(backoff(100)).toBe(60);
});
