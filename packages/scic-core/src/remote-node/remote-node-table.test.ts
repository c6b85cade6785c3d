import { expect, test } from "vitest";
import { RemoteNodeTable } from "./remote-node-table.js";

test("single slots fill a broken group before they break another", () => {
  const table = new RemoteNodeTable(9);
  expect([table.allocate(false), table.allocate(true), table.allocate(false), table.allocate(false)]).toEqual([
    0, 3, 1, 2,
  ]);
  table.free(1, false);
  expect(table.allocate(false)).toBe(1);
  expect(table.allocate(true)).toBe(6);
  expect(table.allocate(false)).toBeUndefined();
});

test("three freed singles make a whole group again", () => {
  const table = new RemoteNodeTable(3);
  const singles = [table.allocate(false), table.allocate(false), table.allocate(false)];
  for (const index of singles.slice(1)) table.free(index, false);
  expect(table.allocate(true)).toBeUndefined();
  table.free(singles[0], false);
  expect(table.allocate(true)).toBe(0);
});

test("the slots of a last, short group serve singles only", () => {
  const table = new RemoteNodeTable(5);
  expect([table.allocate(true), table.allocate(true), table.allocate(false), table.allocate(false)]).toEqual([
    0,
    undefined,
    3,
    4,
  ]);
  expect(table.allocate(false)).toBeUndefined();
});
