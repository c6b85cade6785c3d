import { expect, test } from "vitest";
import { StateMachine } from "./state-machine.js";

const traced = (name) => ({
  enter: (disk) => disk.trace.push(`+${name}`),
  exit: (disk) => disk.trace.push(`-${name}`),
});

const states = {
  name: "disk",
  initial: "STOPPED",
  states: {
    STOPPED: { ...traced("STOPPED"), to: { READY: "start" }, on: { start: (disk) => disk.machine.go("READY") } },
    READY: {
      ...traced("READY"),
      enter(disk) {
        disk.trace.push("+READY");
        if (disk.broken) disk.machine.go("FAILED");
      },
      to: { STOPPED: "stop", FAILED: "broken", READY: "reset" },
      on: { stop: (disk) => disk.machine.go("STOPPED"), read: () => "RETRY_REQUIRED" },
      subs: [
        { name: "tape", when: (disk) => disk.tape, initial: "REWINDING", states: { REWINDING: {} } },
        {
          name: "spindle",
          initial: "IDLE",
          states: {
            IDLE: { ...traced("IDLE"), to: { BUSY: "read" }, on: { read: (disk) => disk.machine.go("BUSY") } },
            BUSY: { ...traced("BUSY"), to: { IDLE: "done", FAILED: "crash" } },
          },
        },
      ],
    },
    FAILED: traced("FAILED"),
  },
};

function create(traits = {}, observer = undefined) {
  const disk = { name: "disk 0", trace: [], machine: undefined, ...traits };
  disk.machine = new StateMachine(states, disk, observer);
  return { disk, machine: disk.machine, trace: disk.trace };
}

function started(traits = {}) {
  const rig = create(traits);
  rig.machine.on.start(rig.disk);
  return rig;
}

test("a machine is born in its initial state, without that state's entry action", () => {
  const { machine, trace } = create();
  expect([machine.state, machine.subState, trace]).toEqual(["STOPPED", undefined, []]);
});

test("an event that the state does not accept gives INVALID_STATE and changes nothing", () => {
  const { disk, machine, trace } = create();
  expect([machine.on.stop(disk), machine.on.read(disk)]).toEqual(["INVALID_STATE", "INVALID_STATE"]);
  expect([machine.state, trace]).toEqual(["STOPPED", []]);
});

test("a sub-state machine starts after its super-state's entry, and stops before its exit", () => {
  const { disk, machine, trace } = started();
  expect([machine.state, machine.subState]).toEqual(["READY", "IDLE"]);
  expect(machine.on.stop(disk)).toBe("SUCCESS");
  expect(trace).toEqual(["-STOPPED", "+READY", "+IDLE", "-IDLE", "-READY", "+STOPPED"]);
  expect([machine.subState, machine.previous]).toEqual([undefined, "READY"]);
});

test("a sub-state's handler comes first, and the super-state takes what it does not accept", () => {
  const { disk, machine, trace } = started();
  expect([machine.on.read(disk), machine.on.read(disk)]).toEqual(["SUCCESS", "RETRY_REQUIRED"]);
  expect(trace.slice(3)).toEqual(["-IDLE", "+BUSY"]);
  expect(machine.previous).toBe("IDLE");
});

test.each([
  ["FAILED", ["-BUSY", "-READY", "+FAILED"]],
  ["READY", ["-BUSY", "-READY", "+READY", "+IDLE"]],
])("going from a sub-state to %s leaves both levels", (target, expected) => {
  const { machine, trace } = started();
  machine.go("BUSY");
  trace.length = 0;
  machine.go(target);
  expect(trace).toEqual(expected);
});

test("the first sub-state machine that applies is the one started", () => {
  expect(started({ tape: true }).machine.subState).toBe("REWINDING");
});

test("an entry action that moves on starts no sub-state machine", () => {
  const { machine, trace } = started({ broken: true });
  expect(trace).toEqual(["-STOPPED", "+READY", "-READY", "+FAILED"]);
  expect([machine.state, machine.subState]).toEqual(["FAILED", undefined]);
});

test("an undeclared transition trips an invariant before any action runs", () => {
  const { machine, trace } = create();
  expect(() => machine.go("FAILED")).toThrow("disk 0 may not go from STOPPED to FAILED");
  expect(trace).toEqual([]);
});

test("a declaration that names a missing state is refused", () => {
  const broken = { name: "broken", initial: "A", states: { A: { to: { B: "never" } } } };
  expect(() => new StateMachine(broken, { name: "x" })).toThrow("no state is named B");
});

test("machines of one declaration keep their own state", () => {
  const [idle, running] = [create(), started()];
  expect([idle.machine.state, running.machine.state]).toEqual(["STOPPED", "READY"]);
});

test("an enabled observer hears each transition under the machine that declares it", () => {
  const heard = [];
  const observer = { tracesStates: true, stateChanged: ({ machine, from, to }) => heard.push([machine, from, to]) };
  const { machine } = create({}, observer);
  for (const state of ["READY", "BUSY", "STOPPED"]) machine.go(state);
  observer.tracesStates = false;
  machine.go("READY");
  expect(heard).toEqual([
    ["disk", "STOPPED", "READY"],
    ["spindle", undefined, "IDLE"],
    ["spindle", "IDLE", "BUSY"],
    ["disk", "READY", "STOPPED"],
  ]);
});
