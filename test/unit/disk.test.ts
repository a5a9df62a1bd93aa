import { expect, test } from "bun:test";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { ScratchFolder } from "../../src/base/scratch.ts";

test("an own folder changes nothing that a link or `..` leads to", () => {
  using own = new ScratchFolder("test");
  using users = new ScratchFolder("test");
  const file = join(users.path, "file");
  users.write(file, "mine");
  symlinkSync(users.path, join(own.path, "folder"));
  const attempts = [
    () => own.write("folder/file", ""),
    () => own.write("folder/new/file", ""),
    () => own.remove("folder/file"),
    () => own.remove(join("..", users.path.split("/").at(-1))),
    () => own.copy(import.meta.path, "folder/file"),
    () => own.link("/", "folder/file"),
    () => own.rename("folder/file", "taken"),
    () => own.openLog("folder/file"),
    () => own.folder("folder"),
  ];
  for (const attempt of attempts) expect(attempt).toThrow("outside its own folder");

  symlinkSync(file, join(own.path, "link"));
  own.write("link", "Manager's");
  own.remove("folder");
  expect({ file: readFileSync(file, "utf8"), made: existsSync(join(users.path, "new")) }).toEqual({
    file: "mine",
    made: false,
  });
});
