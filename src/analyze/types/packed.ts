/** In the executable, build.ts makes this the path of the embedded compiler. */
export const packedCompiler: string | undefined = undefined;
