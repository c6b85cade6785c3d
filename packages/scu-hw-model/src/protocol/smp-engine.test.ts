import { expect, test } from "vitest";
import { FakeSasDevice, Rig } from "../testing/rig.js";

function exchange(response) {
  const rig = new Rig();
  const requests = [];
  rig.attach(new FakeSasDevice()).answer = {
    role: "smp-target",
    exchange: (request) => requests.push([...request]) && response,
  };
  rig.post(4, { protocol: 0, type: 2, head: 0x40100002, command: [0, 0x00050000] });
  return { rig, requests, entries: rig.take() };
}

test("an SMP response arrives as a frame, ahead of the completion", () => {
  const { rig, requests, entries } = exchange(Uint8Array.of(0x41, 0x10, 0, 1, 1, 2, 3, 4));
  expect(requests).toEqual([[0x40, 0x10, 0, 2, 0, 0, 0, 0, 0, 5, 0, 0]]);
  expect(entries).toEqual(["frame 1 for node", "task 4: 00"]);
  expect([rig.frameHeader(1)[1], ...rig.frameBuffer(1).subarray(0, 4)]).toEqual([0x41100001, 4, 3, 2, 1]);
});

test.each([
  ["no response", undefined, "26"],
  ["a frame of the wrong type", new Uint8Array(8), "28"],
  ["a frame that is too long", new Uint8Array(2000).fill(0x41), "29"],
])("%s fails the task", (_, response, code) => {
  expect(exchange(response).entries).toEqual([`task 4: ${code}`]);
});
