import { ManagerError } from "../../base/error.ts";
import { parse, type Source } from "../../syntax/parse.ts";
import { declaredBy, unexport } from "../../syntax/nodes.ts";
import { namesIn } from "./names.ts";

/** A block's text, and the line that it starts on. */
export interface Piece {
  text: string;
  line: number;
  /** Set for a block that cannot run. */
  unusable?: boolean;
}

/** Parses with or without JSX, whichever works. */
export function parseBlock(text: string): Source | ManagerError {
  let failure: ManagerError | undefined;
  for (const name of ["example.ts", "example.tsx"]) {
    try {
      return parse(name, text);
    } catch (error) {
      if (!(error instanceof ManagerError)) throw error;
      failure ??= error;
    }
  }
  return failure!;
}

/** Joins a page's block with the earlier blocks and imports that it needs. Each keeps its line numbers. */
export function withEarlier(
  block: Piece,
  earlier: Piece[],
): { text: string; rests: Piece[]; leftOut: Piece | undefined } {
  const wanted = new Set(namesIn((parseBlock(block.text) as Source).program).free.keys());
  const pieces = [block];
  const rests: Piece[] = [];
  let leftOut: Piece | undefined;
  const before = earlier.flatMap((piece) => {
    const source = wanted.size > 0 && parseBlock(piece.text);
    return source && !(source instanceof ManagerError) ? [{ piece, source, names: namesIn(source.program) }] : [];
  });
  // A block in between may change a variable that an earlier one declares.
  const variables = (upTo: number): Set<string> =>
    new Set(
      before
        .slice(0, upTo)
        .flatMap(({ source }) =>
          source.program.body
            .filter(({ type }) => type !== "ImportDeclaration")
            .flatMap((node) => declaredBy(unexport(node))),
        ),
    );
  for (let at = before.length - 1; at >= 0 && wanted.size > 0; at--) {
    const { piece, source, names } = before[at]!;
    const giving = source.program.body.filter((node) => declaredBy(unexport(node)).some((name) => wanted.has(name)));
    const changes = [...names.free.keys()].some((name) => wanted.has(name) && variables(at).has(name));
    if (changes && piece.unusable) leftOut ??= piece;
    if ((!changes || piece.unusable) && giving.every(({ type }) => type === "ImportDeclaration")) {
      for (const node of giving.toReversed())
        pieces.unshift({
          text: `${piece.text.slice(node.start, node.end)};`,
          line: piece.line + source.lineAt(node.start) - 1,
        });
    } else {
      pieces.unshift({ ...piece, text: `${piece.text}\n;` });
      rests.unshift(piece);
    }
    for (const node of giving) for (const name of declaredBy(unexport(node))) wanted.delete(name);
    if (rests[0] === piece) for (const name of names.free.keys()) wanted.add(name);
  }
  let text = "";
  let line = 1;
  for (const piece of pieces) {
    text += "\n".repeat(Math.max(0, piece.line - line)) + piece.text;
    line = Math.max(line, piece.line) + piece.text.split("\n").length - 1;
  }
  return { text, rests, leftOut };
}
