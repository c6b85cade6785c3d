/** The keys and indexes that lead to a value. */
export type KeyPath = readonly PropertyKey[];

/** Unchecked input, which can say where each of its parts was written. */
export interface Source {
  readonly value: unknown;
  /** Whether the value is one entry of a list, and not the whole input. */
  readonly isEntry?: boolean;
  /** The place of a value or its key. For one that is missing, the place of the nearest that encloses it. */
  place(path: KeyPath, part?: "key" | "value"): string;
}

/** Input that a program built. Its places read like `topology.devices[2].size`. */
export function objectSource(name: string, value: unknown): Source {
  const step = (key: PropertyKey): string => (typeof key === "number" ? `[${key}]` : `.${String(key)}`);
  return { value, place: (path) => name + path.map(step).join("") };
}

/** One entry of a source's list, as a source of its own. */
export function partOf(whole: Source, at: KeyPath, value: unknown): Source {
  return { value, isEntry: true, place: (path, part) => whole.place([...at, ...path], part) };
}
