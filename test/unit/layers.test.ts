import { expect, test } from "bun:test";
import { LAYERS } from "../lint/layers.js";

test("the linter lets imports run only one way between top-level folders", () => {
  const topOf = (layer) => layer.split("/")[0];
  const order = [...new Set(Object.keys(LAYERS).map(topOf))];
  const upwards = Object.entries(LAYERS).flatMap(([layer, allowed]) =>
    allowed.filter((one) => order.indexOf(topOf(one)) > order.indexOf(topOf(layer))).map((one) => `${layer} → ${one}`),
  );
  expect(upwards).toEqual([]);
});
