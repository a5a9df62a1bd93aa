type Store = WeakMap<object, unknown>;

/** The WeakMaps that each object has been a key of. */
const stores = new WeakMap<object, Set<Store>>();
const { get, has, set } = WeakMap.prototype;

/** From now on, notes what is kept about objects in WeakMaps, which is state that no reflection shows. */
export function trackWeakState(): void {
  // oxlint-disable-next-line no-extend-native -- A proxy still passes for the native function.
  WeakMap.prototype.set = new Proxy(set, {
    apply(_, store: Store, [key, value]): Store {
      set.call(store, key, value);
      if (typeof key !== "object") return store;
      const known: Set<Store> | undefined = get.call(stores, key);
      if (known) known.add(store);
      else set.call(stores, key, new Set([store]));
      return store;
    },
  });
}

export function storesOf(object: object): Store[] {
  const known: Set<Store> | undefined = get.call(stores, object);
  return known ? [...known].filter((store) => has.call(store, object)) : [];
}
