/** The host's end of a cable, for driving one disk frame by frame. */
import * as wire from "@scil/sas-wire";
import { Logger, Random, VirtualClock } from "@scil/sci-base";
import { RamMedium, SasDisk, SataDisk } from "../index.js";

export const HOST_ADDRESS = "5000000000000001";
export const DISK_ADDRESS = "5000000000abcdef";

export const hex = (text) => Uint8Array.from(text.split(" "), (pair) => Number.parseInt(pair, 16));
export const pattern = (length, seed = 1) => Uint8Array.from({ length }, (_, at) => ((at * 7 + seed) % 251) + 1);

/** RAM that lists what it is asked, and fails on demand. */
export class WatchedMedium extends RamMedium {
  calls = [];
  failures = {};
  read(offset, into) {
    return this.failures.read ?? super.read(offset, into);
  }
  write(offset, from) {
    this.calls.push("write");
    return this.failures.write ?? super.write(offset, from);
  }
  flush() {
    this.calls.push("flush");
    return this.failures.flush;
  }
}

function diskOptions({ sizeBytes = 2 ** 30, ...options }) {
  const clock = new VirtualClock();
  return {
    name: "disk",
    clock,
    log: new Logger(clock),
    random: new Random(1),
    medium: new WatchedMedium(sizeBytes),
    ...options,
  };
}

/** Moves a data phase in two spans that cut a block, as a scatter-gather list may. */
function moveInSpans(buffer, lengthBytes, mover, offset = 0) {
  const end = offset + lengthBytes;
  if (!buffer || end > buffer.length) return "refused";
  const cut = Math.min(end, offset + 100);
  mover.move(buffer.subarray(offset, cut), offset);
  if (cut < end) mover.move(buffer.subarray(cut, end), cut);
  return "done";
}

export function sasHost({ ready = true, ...options } = {}) {
  const all = diskOptions({ sasAddress: DISK_ADDRESS, ...options });
  const host = {
    ...all,
    buffers: new Map(),
    moved: new Map(),
    responses: new Map(),
    opens: 0,
    rejects: [],
    transferResults: [],
  };
  const transfer = (tag, offset, lengthBytes, mover) => {
    host.moved.set(tag, offset + lengthBytes);
    return host.transferResults.shift() ?? moveInSpans(host.buffers.get(tag), lengthBytes, mover, offset);
  };
  const initiator = {
    role: "ssp-initiator",
    address: HOST_ADDRESS,
    dataIn: transfer,
    dataOut: transfer,
    receiveResponse(tag, unit) {
      all.medium.calls?.push("response");
      host.responses.set(tag, wire.parseSspResponse(unit));
    },
  };
  const identify = wire.buildIdentifyFrame({
    deviceType: 1,
    initiatorProtocols: 8,
    targetProtocols: 0,
    sasAddress: HOST_ADDRESS,
    phyId: 0,
  });
  const phy = new wire.Phy({
    offer: () => ({ maxRate: 6, identify }),
    linkUp() {},
    linkDown() {},
    open() {
      host.opens++;
      return host.rejects.shift() ?? initiator;
    },
  });
  host.disk = new SasDisk(all);
  phy.plug(host.disk.phy);
  phy.train();
  const target = () => phy.open({ protocol: "ssp", source: HOST_ADDRESS, destination: DISK_ADDRESS, rate: 6 });

  function send(tag, cdb, buffer = new Uint8Array(4096), lun = 0) {
    const unit = new Uint8Array(wire.SSP_COMMAND_BYTES);
    wire.writeSspCommand(unit, typeof cdb === "string" ? hex(cdb) : cdb);
    unit[1] = lun;
    host.buffers.set(tag, buffer);
    host.responses.delete(tag);
    host.moved.delete(tag);
    target().receiveCommand(tag, unit, initiator);
  }
  /** `sense` is written as "key/ASC/ASCQ". */
  function result(tag) {
    const response = host.responses.get(tag);
    if (!response) return undefined;
    const parsed = wire.parseSense(response.sense);
    const sense = parsed && wire.toHex(Uint8Array.of(parsed.key, parsed.asc, parsed.ascq), "/");
    const data = host.buffers.get(tag).subarray(0, host.moved.get(tag) ?? 0);
    return { status: response.status, sense, information: parsed?.information, data };
  }
  function command(cdb, buffer, lun) {
    send(999, cdb, buffer, lun);
    all.clock.runUntil(() => host.responses.has(999), 1000);
    return result(999);
  }
  function manage(taskFunction, managedTag = 0) {
    target().receiveTask(998, wire.buildSspTask(taskFunction, managedTag), initiator);
    return host.responses.get(998).responseCode;
  }
  if (ready) {
    phy.send("NOTIFY_ENABLE_SPINUP");
    command(wire.buildTestUnitReadyCdb());
    all.medium.calls?.splice(0);
    host.opens = 0;
  }
  return Object.assign(host, { phy, initiator, target, send, result, command, manage });
}

export function sataHost(options = {}) {
  const all = diskOptions({ wwn: DISK_ADDRESS, ...options });
  const host = { ...all, received: [], buffers: new Map(), transferResults: [] };
  let selected = "unqueued";
  let pioOffset = 0;
  const transfer = (_offset, lengthBytes, mover) =>
    host.transferResults.shift() ?? moveInSpans(host.buffers.get(selected), lengthBytes, mover);
  const sata = {
    role: "sata-host",
    dataIn: transfer,
    dataOut: transfer,
    receiveFis(fis) {
      host.received.push(fis.slice());
      const type = wire.fisType(fis);
      const buffer = host.buffers.get("unqueued");
      if (type === wire.FisType.DMA_SETUP) selected = wire.dmaSetupTag(fis);
      if (type === wire.FisType.SET_DEVICE_BITS || (type === wire.FisType.REGISTER_D2H && wire.fisInterrupt(fis)))
        all.medium.calls?.push("response");
      if (type === wire.FisType.DATA) {
        if (pioOffset + fis.length - 4 <= buffer.length) buffer.set(wire.dataFisPayload(fis), pioOffset);
        pioOffset += fis.length - 4;
      }
      if (type === wire.FisType.PIO_SETUP && !wire.pioSetupIsDataIn(fis)) {
        const block = buffer.subarray(pioOffset, pioOffset + wire.pioSetupBytes(fis));
        pioOffset += block.length;
        for (const part of [block.subarray(0, 100), block.subarray(100)])
          sendFis(Uint8Array.of(wire.FisType.DATA, 0, 0, 0, ...part));
      }
    },
  };
  const phy = new wire.Phy({ offer: () => ({ maxRate: 6, sata }), linkUp() {}, linkDown() {} });
  const sendFis = (fis) => phy.link.port.receiveFis(fis);
  phy.plug(new SataDisk(all).phy);
  phy.train();
  all.clock.advance(0);

  /** Runs a command that is not queued, and returns the registers that it ends with. */
  function command(code, { lba = 0, count = 0, features = 0, lba28 = false } = {}, data = new Uint8Array(512)) {
    const fis = new Uint8Array(20);
    (lba28 ? wire.writeLba28Fis : wire.writeLba48Fis)(fis, code, lba, count);
    wire.setFisFeatures(fis, features);
    host.buffers.set("unqueued", data);
    host.received.length = 0;
    selected = "unqueued";
    pioOffset = 0;
    sendFis(fis);
    all.clock.advance(all.latencyMs ?? 0);
    const last = host.received.findLast((frame) => wire.fisType(frame) !== wire.FisType.DATA);
    if (!last) return undefined;
    const status = wire.fisType(last) === wire.FisType.PIO_SETUP ? wire.pioSetupEndStatus(last) : wire.fisStatus(last);
    return {
      status,
      error: wire.fisError(last),
      lba: (lba28 ? wire.fisLba28 : wire.fisLba)(last),
      count: wire.fisCount(last),
      data,
    };
  }
  function queue(tag, code, lba, buffer, fua = false) {
    const fis = new Uint8Array(20);
    wire.writeNcqFis(fis, code, lba, buffer.length / (all.blockSize ?? 512), fua);
    wire.setNcqTag(fis, tag);
    host.buffers.set(tag, buffer);
    sendFis(fis);
  }
  function softReset() {
    const fis = new Uint8Array(20);
    for (const control of [wire.AtaControl.SRST, 0]) {
      wire.writeControlFis(fis, control);
      sendFis(fis);
    }
    all.clock.advance(0);
  }
  const identify = () => wire.parseIdentifyDevice(command(wire.AtaCommand.IDENTIFY_DEVICE).data);
  return Object.assign(host, { phy, sendFis, command, queue, softReset, identify });
}
