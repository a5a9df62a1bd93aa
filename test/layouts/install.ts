// Turns a layout into a released project on disk, with its packages installed and a folder and a tarball of that release.
import { delimiter, join } from "node:path";
import { once } from "../support/once.ts";
import { CHECKOUT, ENVIRONMENT, Project, SANDBOX } from "../support/project.ts";

const TOOLS = join(import.meta.dir, "tools");
const installTools = once(async () => {
  await Bun.$`${process.execPath} install --frozen-lockfile`.cwd(TOOLS).quiet();
  // The layouts get hard links to this copy. A fault in Manager could reach it, but not the checkout.
  await Bun.$`cp -a ${TOOLS}/node_modules ${SANDBOX}/tools && mkdir ${SANDBOX}/bin && ln -s ../tools/pnpm/bin/pnpm.cjs ${SANDBOX}/bin/pnpm`;
});

/** The checkout's own Vitest and Jest must not stand in for a layout's. */
const folders = ENVIRONMENT.PATH.split(delimiter).filter((folder) => !folder.startsWith(CHECKOUT));
export const WITH_PNPM = { PATH: [join(SANDBOX, "bin"), ...folders].join(delimiter) };

export async function installed(layout) {
  await installTools();
  const { files, folder = ".", packed = folder, tags = ["v1.0.0"], install, build, tools, worktree } = layout;
  const project = new Project(Object.fromEntries(Object.entries(files).filter(([, text]) => text !== undefined)));
  project.write({ ".gitignore": "node_modules\ndist\n.eslintcache\n" });
  const shell = async (line, cwd = ".", env = {}) => {
    const { status, output } = await project.exec(["sh", "-c", line], { cwd, env: { ...env, ...WITH_PNPM } });
    if (status !== 0) throw new Error(`${line} exited with ${status}:\n${output}`);
  };

  // Only pnpm asks a registry, for which it needs the user's own settings.
  if (install) await shell(install, ".", install.startsWith("pnpm") ? process.env : {});
  if (tools) await shell(`mkdir -p node_modules && cp -al ${SANDBOX}/tools/. node_modules`);
  if (build) await shell(build, folder);
  await shell(`git init -q && git add . && git commit -qm release && git tag ${tags.join(" && git tag ")}`);
  await shell("mkdir ../old && git archive HEAD | tar x -C ../old");
  await shell(`npm pack -s --ignore-scripts --pack-destination ${project.path("..")}`, packed);
  if (worktree) await shell("cd .. && mv project main && git -C main worktree add -q ../project");
  return { project, shell };
}
