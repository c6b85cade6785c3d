import * as wire from "@scil/sas-wire";
import { expect, test } from "vitest";
import { HOST_ADDRESS, hex, sasHost } from "../testing/hosts.js";

const SECOND_ADDRESS = "5000000000abcdf0";
const READY = "00 00 00 00 00 00";
const READ = "28 00 00 00 00 00 00 00 00 00";
const { GOOD, RESERVATION_CONFLICT } = wire.ScsiStatus;

/** One initiator on both ports, which makes two I_T nexuses. */
function dualPort() {
  const host = sasHost({ secondAddress: SECOND_ADDRESS, latencyMs: 1 });
  const { identify } = host.disk.phy.owner.offer();
  const phy = new wire.Phy({
    offer: () => ({ maxRate: 6, identify }),
    linkUp() {},
    linkDown() {},
    open: () => host.initiator,
  });
  phy.plug(host.disk.secondPhy);
  phy.train();
  const second = (cdb, data = new Uint8Array(512), meanwhile = () => {}) => {
    const unit = new Uint8Array(wire.SSP_COMMAND_BYTES);
    wire.writeSspCommand(unit, hex(cdb));
    host.buffers.set(500, data);
    host.responses.delete(500);
    const port = phy.open({ protocol: "ssp", source: HOST_ADDRESS, destination: SECOND_ADDRESS, rate: 6 });
    port.receiveCommand(500, unit, host.initiator);
    meanwhile();
    host.clock.advance(10);
    return host.result(500);
  };
  expect(second(READY).sense).toBe("06/29/01");
  return { host, second };
}

function keys(own, action) {
  const parameters = new Uint8Array(24);
  parameters[7] = own;
  parameters[15] = action;
  return parameters;
}

test("RESERVE through one port keeps out the other until a reset", () => {
  const { host, second } = dualPort();
  host.command("16 00 00 00 00 00");
  expect([host.command(READ).status, second(READ).status]).toEqual([GOOD, RESERVATION_CONFLICT]);
  expect(second("12 00 00 00 24 00").status).toBe(GOOD);
  host.manage(wire.TaskFunction.LOGICAL_UNIT_RESET);
  expect([second(READ).sense, second(READ).status]).toEqual(["06/29/03", GOOD]);
});

test("PREEMPT AND ABORT through one port drops the commands of the other, and fences it", () => {
  const { host, second } = dualPort();
  host.command("5f 00 00 00 00 00 00 00 18 00", keys(0, 1));
  host.command("5f 01 03 00 00 00 00 00 18 00", keys(1, 0));
  second("5f 00 00 00 00 00 00 00 18 00", keys(0, 2));
  expect(second("5f 05 03 00 00 00 00 00 18 00", keys(2, 1), () => host.send(7, READ)).status).toBe(GOOD);
  expect(host.result(7)).toBeUndefined();
  expect([host.command(READ).sense, host.command(READ).status]).toEqual(["06/2a/05", RESERVATION_CONFLICT]);
});
