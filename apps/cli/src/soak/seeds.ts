import { InvalidArgumentError } from "commander";

export interface SeedRange {
  readonly first: number;
  readonly last: number;
}

/** Part `index` of `count`, from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export function parseSeeds(text: string): SeedRange {
  const [, first, last = first] = /^(\d{1,15})(?:-(\d{1,15}))?$/.exec(text) ?? [];
  if (Number(first) <= Number(last)) return { first: Number(first), last: Number(last) };
  throw new InvalidArgumentError("It must be one seed, or a range such as 1-1000.");
}

export function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^\d{1,6}\/\d{1,6}$/.test(text) ? text.split("/").map(Number) : [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("It must be such as 2/8: the second of eight parts, counted from 1.");
}

export function* seedsOf({ first, last }: SeedRange, { index, count }: Shard): Generator<number> {
  for (let seed = first + index - 1; seed <= last; seed += count) yield seed;
}

export function countSeeds({ first, last }: SeedRange, { index, count }: Shard): number {
  return Math.max(0, Math.floor((last - first - index + 1) / count) + 1);
}
