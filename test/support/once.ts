/** For work that several tests share. The first test that needs it does it, so that loading a file runs nothing. */
export function once(work) {
  let result;
  return () => (result ??= { value: work() }).value;
}
