import { expect, test } from "vitest";
import { objectSource } from "../input/source.js";
import { yamlSource } from "../input/yaml-source.js";
import { resolveTopology } from "./resolve.js";

const resolveText = (text) => resolveTopology(yamlSource("t.yaml", Buffer.from(text)));
const resolve = (...entries) => resolveText(`devices:\n${entries.map((entry) => `  - { ${entry} }\n`).join("")}`);
const disk = (name, more = "") => `name: ${name}, type: sas-disk, size: 1GB, ${more}`;
const places = ({ devices }) =>
  devices.map(({ name, attachment }) => `${name} ${attachment.controller}.${attachment.phy}`);

test("phys are given out in order, and the second controller is fitted only when it is needed", () => {
  const plan = resolve(disk("a"), disk("bay", "count: 4"));
  expect(places(plan)).toEqual(["a 0.0", "bay0 0.1", "bay1 0.2", "bay2 0.3", "bay3 1.0"]);
  expect([plan.controllers, resolve(disk("bay", "count: 4")).controllers]).toEqual([2, 1]);
});

test("devices that ask for a place get it, wherever they come in the file", () => {
  const plan = resolve(
    disk("a"),
    disk("b", "controller: 0"),
    disk("c", "phy: 0, count: 3"),
    disk("d", "controller: 1, phy: 2"),
  );
  expect(places(plan)).toEqual(["a 1.0", "b 0.3", "c0 0.0", "c1 0.1", "c2 0.2", "d 1.2"]);
});

test("a disk's address and serial depend on its name, and not on its neighbours", () => {
  const [alone] = resolve(disk("a")).devices;
  const [other, moved] = resolve(disk("b"), disk("a")).devices;
  // FNV-1a of "a" is e40c292c.
  for (const device of [alone, moved])
    expect(device).toMatchObject({ address: "5fc110140c292c00", serial: "SCIL40C292C" });
  expect(other.address).not.toBe(alone.address);
});

test("names whose hashes collide still get addresses of their own", () => {
  const [one, other] = resolve(disk("costarring"), disk("liquid")).devices;
  expect(resolve(disk("liquid")).devices[0].address).toBe(one.address);
  expect(other.address).not.toBe(one.address);
});

test("count numbers the names, serials and images", () => {
  const { devices } = resolve('name: d, type: SATA-Disk, count: 2, serial: ZX, image: "{name}.img"');
  expect(devices.map(({ name, type, serial, medium }) => [name, type, serial, medium.path])).toEqual([
    ["d0", "sata-disk", "ZX0", "d0.img"],
    ["d1", "sata-disk", "ZX1", "d1.img"],
  ]);
});

test.each([
  [["name: a, type: sas-disk, szie: 1GB"], '2:32: unknown key "szie"; did you mean "size"?'],
  [["name: a, tpye: sas-disk"], '2:16: unknown key "tpye"; did you mean "type"?'],
  [["nmae: a, type: sas-disk"], '2:7: unknown key "nmae"; did you mean "name"?'],
  [[disk("a", "block_size: 512")], '2:43: unknown key "block_size"; did you mean "blockSize"?'],
  [[disk("a", "colour: red")], '2:43: unknown key "colour"; the keys are type, name, count'],
  [["name: a, size: 1GB"], "2:5: type is missing; it is sas-disk, sata-disk, cdrom or expander"],
  [["name: a, type: nvme"], '2:22: type must be sas-disk, sata-disk, cdrom or expander, not "nvme"'],
  [["name: a, type: sas-disk"], '2:5: "a" needs a size'],
  [["name: a, type: sas-disk, size: 4T"], '2:38: "4T" is ambiguous'],
  [["name: a, type: sas-disk, size: 64"], "2:38: a size of 64 bytes is less than one block"],
  [[disk("../a")], "2:13: name must be 1 to 63 lower-case letters"],
  [[disk("a", "firmware: 0104")], "2:53: firmware must be text: put it in quotes"],
  [[disk("a", "model: SEVENTEEN LETTERS")], "2:50: model must be 1 to 16 printable ASCII characters"],
  [[disk("a", "blockSize: 1000")], "2:54: blockSize must be 512 or 4096, not 1000"],
  [[disk("a", "faults: [hang]")], '2:52: this must be a mapping such as { kind: hang }, not "hang"'],
  [[disk("a", "phy: 4")], '2:48: "a" needs phy 4 of controller 0, but the last is phy 3'],
  [[disk("a", "count: 1e9")], "2:50: count must be a whole number from 1 to 8192"],
  [[disk("a", "count: 2, image: a.img")], "2:60: 2 disks cannot share one image"],
  [[disk("a"), disk("a")], '3:13: duplicate name "a", first used at t.yaml:2:13'],
  [[disk("a", "count: 2"), disk("a1")], '3:13: duplicate name "a1"'],
  [[disk("a", "count: 9")], '2:13: too many devices: no phy is left for "a8"'],
  [[disk("a", "count: 5, controller: 1")], "2:65: too many devices: all 4 phys of controller 1 are taken"],
  [[disk("a", "phy: 1"), disk("b", "phy: 1")], '3:48: "b" needs phy 1 of controller 0, but "a" has it'],
  [[disk("a", "phy: 3, count: 2")], '2:48: "a1" needs phy 4 of controller 0, but the last is phy 3'],
  [[disk("a", "count: 8192"), disk("b")], "1:1: 8193 devices are over the limit of 8192"],
])("%j is refused at %s", (entries, message) => {
  expect(() => resolve(...entries)).toThrow(`t.yaml:${message}`);
});

test.each([
  ["device: []", '1:1: unknown key "device"; did you mean "devices"?'],
  ["version: 2\ndevices: []", "1:10: version must be 1, not 2"],
  ["version: 2\nshelves: []", "1:10: version must be 1, not 2"],
  ["- name: a", "1:1: the top level must be a mapping with keys such as devices and version, not a list"],
  ["devices: [a]", '1:11: each entry must be a mapping with a name and a type, not "a"'],
  ["devices:", "1:9: devices must be a list of devices, not empty"],
])("the file %j is refused at %s", (text, message) => {
  expect(() => resolveText(text)).toThrow(`t.yaml:${message}`);
});

test.each([
  [{}, '1:11: "a" needs a size, or an image that exists; its dump has no capacity'],
  [{ user_capacity: { blocks: 2 ** 52 } }, "1:29: the dump's capacity is 8 PiB or more"],
])("a clone of %j is refused at %s", (report, message) => {
  const source = yamlSource("t.yaml", Buffer.from("devices: [{ name: a, clone: dump }]"));
  const dump = () => Buffer.from(JSON.stringify({ model_name: "MADE UP", ...report }));
  expect(() => resolveTopology(source, dump)).toThrow(`t.yaml:${message}`);
});

test("a fault in an object is placed by its path", () => {
  const source = objectSource("topology", { devices: [{ name: "a", type: "sas-disk", size: true }] });
  expect(() => resolveTopology(source)).toThrow("topology.devices[0].size: size must be a size such as 4TB");
});
