/** Collects items, and hands them on in batches. */
export interface Outbox<T> {
  /** Adds an item. The first of a batch starts the wait. */
  add(item: T): void;
  /** Says how many items are waiting, and since when. */
  status(): { waiting: number; since: Date | null };
}

/** Makes an outbox that calls `send` once `wait` milliseconds have passed since a batch began. */
export function createOutbox<T>(send: (batch: T[]) => void, wait: number): Outbox<T> {
  const items: T[] = [];
  let since: Date | null = null;
  return {
    add(item: T): void {
      if (items.push(item) > 1) return;
      since = new Date();
      setTimeout(() => {
        since = null;
        send(items.splice(0));
      }, wait);
    },
    status: () => ({ waiting: items.length, since }),
  };
}

/** The seconds to wait before a retry. They grow by half with each attempt, up to a minute. */
export function backoff(attempt: number): number {
  return Math.min(0.1 * 1.5 ** attempt, 60);
}

/**
 * Cuts a list into batches of at most `size` items.
 * @example
 * batches([1, 2, 3], 2) // => [[1, 2], [3]]
 */
export function batches<T>(items: T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

export function batches__splice<T>(items: T[], size: number): T[][] {
  const [rest, all]: [T[], T[][]] = [[...items], []];
  while (rest.length > 0) all.push(rest.splice(0, size));
  return all;
}
