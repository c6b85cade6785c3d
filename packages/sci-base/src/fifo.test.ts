import fc from "fast-check";
import { expect, test } from "vitest";
import { Fifo } from "./fifo.js";

test("a queue agrees with an array through any mix of operations, as it wraps and grows", () => {
  const operations = fc.array(fc.constantFrom("push", "push", "push", "unshift", "shift", "extract"), {
    size: "large",
  });
  const property = fc.property(operations, (steps) => {
    const fifo = new Fifo<number>();
    let model: number[] = [];
    const matches = (item) => item % 5 === 0;
    for (const [item, step] of steps.entries()) {
      if (step === "shift") expect(fifo.shift()).toBe(model.shift());
      else if (step === "extract") {
        expect(fifo.extract(matches)).toEqual(model.filter(matches));
        model = model.filter((other) => !matches(other));
      } else {
        fifo[step](item);
        model[step](item);
      }
      expect([fifo.length, fifo.first]).toEqual([model.length, model[0]]);
    }
    expect(fifo.extract()).toEqual(model);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});
