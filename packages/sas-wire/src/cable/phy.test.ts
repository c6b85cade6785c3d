import { expect, test } from "vitest";
import { Phy } from "./phy.js";

function end(offer) {
  const heard = [];
  const port = { role: "ssp-target" };
  const owner = {
    offer: () => offer,
    signalDetected: () => heard.push("signal"),
    linkUp: ({ protocol, rate }) => heard.push(`${protocol} ${rate}`),
    linkDown: () => heard.push("down"),
    receivePrimitive: (primitive) => heard.push(primitive),
    open: () => port,
  };
  return { phy: new Phy(owner), heard, offer, port };
}

const controller = () => end({ maxRate: 6, identify: Uint8Array.of(1), sata: { role: "sata-host" } });
const sasDisk = () => end({ maxRate: 3, identify: Uint8Array.of(2) });
const sataDisk = () => end({ maxRate: 1.5, sata: { role: "sata-device" } });
const request = (rate) => ({ protocol: "ssp", source: "", destination: "", rate });

function cabled(near, far) {
  near.phy.plug(far.phy);
  near.heard.length = 0;
  far.heard.length = 0;
  return [near, far];
}

test("plugging signals from each end that has power, and brings no link up", () => {
  const [near, far] = [controller(), end(undefined)];
  near.phy.plug(far.phy);
  expect([near.heard, far.heard, near.phy.link, far.phy.plugged]).toEqual([[], ["signal"], undefined, true]);
});

test("a phy takes one cable, and not to itself", () => {
  const [near] = cabled(controller(), sasDisk());
  const spare = sasDisk().phy;
  for (const [one, other] of [
    [near.phy, spare],
    [spare, near.phy],
    [spare, spare],
  ]) {
    expect(() => one.plug(other)).toThrow("a cable needs two phys");
  }
});

test("a SAS link runs at the slower end's rate, and each end gets the other's IDENTIFY frame", () => {
  const [near, far] = cabled(controller(), sasDisk());
  expect(near.phy.train()).toEqual({ protocol: "sas", rate: 3, identify: far.offer.identify });
  expect(far.phy.link).toEqual({ protocol: "sas", rate: 3, identify: near.offer.identify });
});

test("a SATA disk can be probed without hearing of it, and training gives each end the other's port", () => {
  const [near, far] = cabled(controller(), sataDisk());
  expect([near.phy.probe(), far.heard]).toEqual(["sata", []]);
  expect(near.phy.train()).toEqual({ protocol: "sata", rate: 1.5, port: far.offer.sata });
  expect(far.phy.link.port).toBe(near.offer.sata);
});

test.each([
  ["two SATA disks", sataDisk, sataDisk],
  ["a SAS and a SATA disk", sasDisk, sataDisk],
  ["a controller and a disk with no power", controller, () => end(undefined)],
])("%s make no link", (_, one, other) => {
  const [near, far] = cabled(one(), other());
  expect([near.phy.probe(), near.phy.train(), near.heard, far.heard]).toEqual([undefined, undefined, [], []]);
});

test("both ends hear once of each reset and of the pull", () => {
  const [near, far] = cabled(controller(), sasDisk());
  near.phy.train();
  near.phy.train();
  far.phy.unplug();
  far.phy.unplug();
  for (const { heard, phy } of [near, far]) {
    expect([heard, phy.link, phy.plugged]).toEqual([["sas 3", "down", "sas 3", "down"], undefined, false]);
  }
});

test("a connection needs a SAS link that is up and fast enough", () => {
  const [near, far] = cabled(controller(), sasDisk());
  near.phy.train();
  expect(near.phy.open(request(3))).toBe(far.port);
  expect(near.phy.open(request(6))).toBe("connection-rate-not-supported");
  near.phy.drop();
  expect([near.phy.open(request(3)), near.phy.plugged]).toEqual(["no-destination", true]);
});

test.each([
  ["SAS", sasDisk, ["sas 3", "HARD_RESET"]],
  ["SATA", sataDisk, ["sata 1.5"]],
])("primitives cross only a SAS link that is up: %s", (_, disk, expected) => {
  const [near, far] = cabled(controller(), disk());
  near.phy.send("BROADCAST_CHANGE");
  near.phy.train();
  near.phy.send("HARD_RESET");
  expect(far.heard).toEqual(expected);
});
