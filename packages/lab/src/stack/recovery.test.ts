import { OPEN_REJECTS } from "@scil/sas-wire";
import { describe, expect, test } from "vitest";
import { pattern, startedRig } from "./testing/rig.js";

const DATA = pattern(4096);

describe.each(["sas", "sata"])("a %s disk", (kind) => {
  const started = (options) => startedRig(kind, options);

  test("with 32 reads in flight and one bad block, fails exactly the reads that touch it", async () => {
    const { disk, device, texts } = await started({ latencyMs: 5 });
    const base = 2 ** 20;
    await device.write(base, pattern(64 * 512));
    disk.inject({ kind: "bad-blocks", lba: base + 20 });
    const results = await Promise.allSettled(Array.from({ length: 32 }, (_, index) => device.read(base + index, 4)));
    for (const [index, { value, reason }] of results.entries()) {
      if (index > 16 && index <= 20) expect(reason).toMatchObject({ senseKey: 3, asc: 0x11, ascq: 0, lba: base + 20 });
      else expect(value).toEqual(pattern(64 * 512).subarray(index * 512, (index + 4) * 512));
    }
    expect(texts("recovery").filter((text) => text.startsWith("sending"))).toEqual([]);
  });

  const SATA_SKIPS = kind === "sata" ? [] : ["LOGICAL UNIT RESET"];
  test.each([
    ["a lost command", [{ kind: "drop", times: 1 }], ["ABORT TASK"]],
    ["a hang", [{ kind: "hang" }], ["ABORT TASK", ...SATA_SKIPS]],
    [
      "a hang and ignored resets",
      [{ kind: "hang" }, { kind: "ignore-reset" }],
      ["ABORT TASK", "LOGICAL UNIT RESET", "HARD RESET"],
    ],
  ])("recovers from %s by the mildest step that works", async (_, faults, steps) => {
    const { disk, device, texts } = await started();
    for (const fault of faults) disk.inject(fault);
    expect(await device.read(0, 8)).toEqual(DATA);
    expect(texts("recovery").flatMap((text) => /^sending (.*)/.exec(text)?.[1] ?? [])).toEqual(steps);
  });

  test("that no reset cures goes offline after a controller reset, which its neighbour survives", async () => {
    const { disk, device, neighbour, host, texts, clock } = await started();
    disk.inject({ kind: "hang" });
    disk.inject({ kind: "ignore-reset", hard: true });
    await expect(device.read(0, 8)).rejects.toMatchObject({ delivery: "gone" });
    expect(texts("recovery")).toContain("resetting the controller");
    expect(clock.nowMs).toBeLessThan(200_000);
    expect(await neighbour.read(0, 8)).toEqual(DATA);
    await host.settled();
    disk.clear();
    host.rescan();
    await host.settled();
    expect(await host.devices.find(({ phy }) => phy === 0).read(0, 8)).toEqual(DATA);
  });

  test("whose reads alone never answer fails them as timeouts, and takes writes", async () => {
    const { disk, device } = await started();
    disk.inject({ kind: "drop", opcode: "read" });
    await expect(device.read(0, 8)).rejects.toMatchObject({ delivery: "timeout" });
    await device.write(0, DATA);
  });

  test.each(["crc-error", "nak", "link-flap"])("hides a passing %s from its user", async (fault) => {
    const { disk, device, texts } = await started({ latencyMs: 1 });
    disk.inject({ kind: fault, opcode: "read", after: 3, times: 2 });
    for (const data of await Promise.all(Array.from({ length: 8 }, () => device.read(0, 8))))
      expect(data).toEqual(DATA);
    expect(texts("fault").filter((text) => text === `${fault} strikes`)).toHaveLength(2);
  });

  test.each(["crc-error", "nak", "underrun", "link-flap"])(
    "fails a read, in bounded time, on a lasting %s",
    async (fault) => {
      const { disk, device } = await started();
      disk.inject({ kind: fault, opcode: "read", times: 1000 });
      await expect(device.read(0, 8)).rejects.toThrow();
    },
  );

  test("corrupts one bit of a read in silence, and not the medium", async () => {
    const { disk, device } = await started();
    disk.inject({ kind: "corruption", lba: 2, times: 1 });
    expect(await device.read(3, 1)).toEqual(DATA.subarray(1536, 2048));
    const differences = [...(await device.read(0, 8))].map((byte, at) => byte ^ DATA[at]).filter(Boolean);
    expect(differences.map((bits) => Number.isInteger(Math.log2(bits)))).toEqual([true]);
    expect(await device.read(0, 8)).toEqual(DATA);
  });

  test("gives an injected sense by seeded chance, the same in every run", async () => {
    const failures = async () => {
      const { disk, device } = await started();
      disk.inject({ kind: "sense", key: 4, asc: 0x44, probability: 0.3, opcode: "write" });
      const results = await Promise.allSettled(Array.from({ length: 40 }, (_, lba) => device.write(lba * 8, DATA)));
      return results.map(({ reason }) => reason?.asc);
    };
    const first = await failures();
    expect(new Set(first)).toEqual(new Set([undefined, 0x44]));
    expect(await failures()).toEqual(first);
  });

  test("gives an aborted read back at once, and never touches its buffer afterwards", async () => {
    const { disk, device, clock } = await started();
    disk.inject({ kind: "latency", ms: 5000, times: 2 });
    const [into, stop, startMs] = [new Uint8Array(4096), new AbortController(), clock.nowMs];
    const [aborted, bystander] = [device.read(0, 8, { into, signal: stop.signal }), device.read(0, 8)];
    clock.advance(10);
    stop.abort(new Error("no longer wanted"));
    await expect(aborted).rejects.toThrow("no longer wanted");
    expect(clock.nowMs - startMs).toBeLessThan(100);
    expect(await bystander).toEqual(DATA);
    clock.advance(10_000);
    expect(into).toEqual(new Uint8Array(4096));
  });

  test.each(["ABORT_TASK_SET", "CLEAR_TASK_SET", "LOGICAL_UNIT_RESET", "I_T_NEXUS_RESET", "HARD_RESET"])(
    "ends the commands before a user's %s, and runs those after it",
    async (taskFunction) => {
      const { device, clock } = await started({ latencyMs: 50 });
      const before = Promise.allSettled(Array.from({ length: 100 }, () => device.read(0, 8)));
      clock.advance(1);
      const [reset, after] = [device.reset(taskFunction), device.read(0, 8)];
      expect(new Set((await before).map(({ reason }) => reason?.delivery))).toEqual(new Set(["aborted"]));
      expect([await reset, await after]).toEqual([true, DATA]);
    },
  );

  test("answers QUERY TASK for a command that it holds, and not for one that has ended", async () => {
    const { host, clock } = await started({ latencyMs: 50 });
    const [remote] = host.adapters[0].nexuses.keys();
    const io = { cdb: Uint8Array.of(0, 0, 0, 0, 0, 0), direction: "none", data: new Uint8Array(0), done() {} };
    const answers = [];
    remote.startIo(io);
    for (const waitMs of [1, 100]) {
      clock.advance(waitMs);
      remote.startTask({ kind: "QUERY_TASK", io, done: (...answer) => answers.push(answer) });
      clock.advance(1);
    }
    expect(answers).toEqual([
      ["SUCCESS", true],
      ["SUCCESS", false],
    ]);
  });

  test("keeps its handles and its commands through a suspend that wipes the registers", async () => {
    const { host, device, c600, clock } = await started({ latencyMs: 50 });
    const [remote] = host.adapters[0].nexuses.keys();
    const inFlight = device.read(0, 8);
    clock.advance(1);
    await host.suspend();
    const taskTableHigh = 0x24;
    expect(c600.read32(0, taskTableHigh)).toBe(0);
    const submitted = device.read(0, 8);
    clock.advance(3_600_000);
    await host.resume();
    expect([await inFlight, await submitted, host.adapters[0].nexuses.has(remote)]).toEqual([DATA, DATA, true]);
  });

  test("that is pulled during a suspend is gone after the resume", async () => {
    const { host, disk, neighbour } = await started();
    await host.suspend();
    disk.phy.unplug();
    await host.resume();
    expect(host.devices).toEqual([neighbour]);
  });

  test("can be pulled at every step of a recovery, and works when it is back", async () => {
    for (let steps = 0; steps < 24; steps++) {
      const { host, disk, device, clock, c600 } = await started();
      disk.inject({ kind: "hang" });
      disk.inject({ kind: "ignore-reset" });
      const read = device.read(0, 8, { timeoutMs: 100 }).catch((error) => error.delivery);
      for (let step = 0; step < steps; step++) {
        clock.runDeferred();
        clock.fireNextTimer();
      }
      disk.phy.unplug();
      expect([DATA, "gone"]).toContainEqual(await read);
      disk.clear();
      c600.phy(0, 0).plug(disk.phy);
      await host.settled();
      expect(await host.devices.find(({ phy }) => phy === 0).read(0, 8)).toEqual(DATA);
    }
  });

  test("that is swapped for another in a moment passes none of its commands on", async () => {
    const { host, disk, device, plugDisk, clock } = await started({ latencyMs: 50 });
    const write = device.write(0, DATA).catch((error) => error.delivery);
    clock.advance(1);
    disk.phy.unplug();
    plugDisk(kind, 0);
    expect(await write).toBe("gone");
    await host.settled();
    expect(await host.devices.find(({ phy }) => phy === 0).read(0, 8)).toEqual(new Uint8Array(4096));
  });
});

test.each(["busy", "task-set-full"])("%s is retried for a while, and then reported", async (fault) => {
  const { disk, device } = await startedRig("sas");
  disk.inject({ kind: fault, times: 50 });
  expect(await device.read(0, 8)).toEqual(DATA);
  disk.inject({ kind: fault });
  await expect(device.read(0, 8)).rejects.toMatchObject({ status: fault === "busy" ? 0x08 : 0x28 });
});

test.each(OPEN_REJECTS)("OPEN_REJECT (%s) is recovered from, and if it lasts, ends in bounded time", async (reason) => {
  const { disk, device, entries } = await startedRig("sas");
  disk.inject({ kind: "open-reject", reason, times: 1 });
  expect(await device.read(0, 8)).toEqual(DATA);
  const suspended = entries.some(({ change }) => change?.to === "SUSPENDED");
  expect(suspended).toBe(reason !== "retry" && reason !== "no-destination");
  disk.inject({ kind: "open-reject", reason });
  await expect(device.read(0, 8)).rejects.toMatchObject({ delivery: "gone" });
});

test("an ignored abort leads to a logical unit reset", async () => {
  const { disk, device, texts } = await startedRig("sas");
  disk.inject({ kind: "drop", times: 1 });
  disk.inject({ kind: "ignore-abort" });
  expect(await device.read(0, 8)).toEqual(DATA);
  expect(texts("recovery")).toContain("sending LOGICAL UNIT RESET");
});

test("a SATA disk that never sends its signature after a reset is dropped, and nothing goes on retrying", async () => {
  const { disk, device, host, neighbour, clock } = await startedRig("sata");
  disk.inject({ kind: "hang" });
  disk.inject({ kind: "missing-signature" });
  await expect(device.read(0, 8)).rejects.toMatchObject({ delivery: "gone" });
  await host.settled();
  clock.advance(60_000);
  expect([host.devices, clock.runningTimers]).toEqual([[neighbour], 0]);
});

test("a hot-plugged SATA disk that sends no first FIS appears after its link is reset", async () => {
  const { host, plugDisk, clock } = await startedRig("sas");
  const startMs = clock.nowMs;
  plugDisk("sata", 3).inject({ kind: "missing-signature", times: 1 });
  await host.settled();
  expect(host.devices.map(({ phy }) => phy)).toContain(3);
  expect(clock.nowMs - startMs).toBeGreaterThan(25_000);
});

test("a SATA link that fails speed negotiation is tried three times, and again once the fault is cleared", async () => {
  const { host, plugDisk } = await startedRig("sas");
  const phys = () => host.devices.map(({ phy }) => phy);
  plugDisk("sata", 2).inject({ kind: "no-sync", times: 2 });
  const bad = plugDisk("sata", 3);
  bad.inject({ kind: "no-sync", times: 4 });
  await host.settled();
  expect([phys().includes(2), phys().includes(3)]).toEqual([true, false]);
  bad.clear();
  await host.settled();
  expect(phys()).toContain(3);
});

test("a controller that has locked up is reset, and its commands are retried", async () => {
  const { host, device, c600, clock } = await startedRig("sas", { latencyMs: 50 }, { allowLockUp: true });
  const read = device.read(0, 8);
  clock.advance(1);
  // As the drivers before the RNC rework did: abort the live task with no suspension.
  const [core] = host.adapters[0].controller.core.devices.values();
  core.requests()[0].context.abort();
  clock.advance(10);
  expect(c600.lockUp).toMatch(/aborted while remote node \d+ was not suspended/);
  expect(await read).toEqual(DATA);
  expect(c600.lockUp).toBeUndefined();
});
