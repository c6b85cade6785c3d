import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Agent, shellQuote } from "./agent.js";

function talk() {
  const log = [];
  let receive = (_) => {};
  const machine = {
    listen(_, listener) {
      receive = listener;
    },
  };
  return { agent: new Agent(machine, (line) => log.push(line)), log, print: (text) => receive(Buffer.from(text)) };
}

test("a shell reads back any quoted word", () => {
  const words = fc.sample(fc.string({ unit: fc.constantFrom(..."'\"\\$`*! \n;&a") }), { seed: 1, numRuns: 200 });
  const output = execFileSync("sh", ["-c", `printf '%s\\0' ${words.map(shellQuote).join(" ")}`], { encoding: "utf8" });
  expect(output.split("\0").slice(0, -1)).toEqual(words);
});

test("an answer that arrives in pieces is read, and kept out of the kernel's log", async () => {
  const { agent, log, print } = talk();
  const exit = agent.answer("exit");
  print("[  1.5] ata1: up\r\n[  1.6] scil: ex");
  print("it 3\r\n");
  expect([await exit, log]).toEqual([3, ["[  1.5] ata1: up"]]);
});

test("a kernel panic ends the wait at once, with the last lines of the log", async () => {
  const { agent, print } = talk();
  const booted = agent.answer("booted");
  print("no init found\n---[ end Kernel panic - not syncing ]---\n");
  await expect(booted).rejects.toThrow(/panicked.*\nno init found/);
});
