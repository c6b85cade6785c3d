/** The least driver that can work the model. Offsets are literal, so that the tests also check the `/abi` entry. */

import type {
  FrameReceipt,
  Link,
  OpenReject,
  OpenRequest,
  Port,
  Primitive,
  SataHostPort,
  SspInitiatorPort,
} from "@scil/sas-wire";
import { AtaSignature, buildIdentifyFrame, Phy, SasProtocol, writeSignatureFis } from "@scil/sas-wire";
import { Logger, VirtualClock } from "@scil/sci-base";
import * as abi from "../abi/index.js";
import { C600 } from "../index.js";

export const HOST_ADDRESS = "5fcfffff00000001";
export const TARGET_ADDRESS = "5000c50000000001";
export const NODE = 3;
export const RESPONSE = 0x51000;
export const DATA = 0x60000;
const QUEUE = 0x1000;
const NODES = 0x2000;
const FRAME_TABLE = 0x4000;
const FRAME_HEADERS = 0x6000;
const TASKS = 0x10000;
const FRAME_BUFFERS = 0x20000;
const COMMANDS = 0x40000;
const SGL = 0x52000;

interface TaskOptions {
  protocol?: number;
  type?: number;
  priority?: number;
  head?: number;
  tag?: number;
  command?: number[];
  /** The address and length of each scatter-gather element. */
  elements?: [number, number][];
  lengthBytes?: number;
}

export class Rig {
  readonly clock = new VirtualClock();
  readonly log = new Logger(this.clock);
  readonly bytes = new Uint8Array(0x80000);
  readonly dwords = new Uint32Array(this.bytes.buffer);
  readonly problems: string[] = [];
  readonly levels: boolean[] = [];
  dmaCalls = 0;
  readonly chip = new C600({
    clock: this.clock,
    log: this.log,
    controllers: 2,
    remoteNodes: 256,
    interrupt: (_, asserted) => this.levels.push(asserted),
    dma: {
      read32: (_, low) => {
        this.dmaCalls++;
        return this.dwords[low / 4] ?? 0;
      },
      write32: (_, low, value) => {
        this.dmaCalls++;
        this.dwords[low / 4] = value;
      },
      span: (_, low, length) => {
        this.dmaCalls++;
        return low + length <= this.bytes.length ? this.bytes.subarray(low, low + length) : undefined;
      },
    },
  });
  private taken = 0;

  constructor(private readonly entries = 1024) {
    this.log.subscribe((entry) => entry.kind === "problem" && this.problems.push(entry.text));
    this.initialize();
  }

  initialize(): void {
    this.smu(0x9c, 0xffffffff);
    this.smu(0x9c, 0);
    this.smu(0x20, TASKS);
    this.smu(0x30, QUEUE);
    this.smu(0x80, NODES);
    this.smu(0x48, 0x7f0000 | (this.entries - 1));
    this.smu(0x44, 0xc0000000);
    this.dwords.fill(0x80000000, QUEUE / 4, QUEUE / 4 + this.entries);
    this.taken = 0;
    for (let slot = 0; slot < 128; slot++) this.dwords[FRAME_TABLE / 4 + slot * 2] = FRAME_BUFFERS + slot * 1024;
    this.scu(0x6000, FRAME_TABLE);
    this.scu(0x6008, FRAME_HEADERS);
    this.scu(0x6010, 128);
    this.scu(0x6018, 0x80000000);
    this.scu(0x1000, 0x03000000);
    this.scu(0x1010, 2);
    this.scu(0x1c04, 0x5fcfffff);
    this.scu(0x1c08, 1);
    this.smu(0x14, 0);
  }

  smu(offset: number, value: number): void {
    this.chip.write32(0, offset, value);
  }

  scu(offset: number, value: number): void {
    this.chip.write32(2, offset, value);
  }

  startPhy(phy = 0, configuration = 0x8000): void {
    const base = phy * 0x400;
    this.scu(base + 0x10, 0xfff);
    this.scu(base + 0xa8, 0x10000f00);
    this.scu(base + 0xb4, 0x5fcfffff);
    this.scu(base + 0xb8, 1);
    this.scu(base + 0xbc, phy << 24);
    this.scu(base + 0x158, 2);
    this.scu(base + 0x100, 0x20000000);
    this.scu(base + 0x100, configuration);
  }

  /** Cables a device to phy 0 and posts its node. */
  attach<Device extends { phy: Phy }>(device: Device): Device {
    this.chip.phy(0, 0).plug(device.phy);
    this.startPhy();
    this.take();
    this.dwords.set([abi.encodeNodeHeader(NODE, 0, 1, true), 1, 0x5000c500, 0, 0, 0xa0000], NODES / 4 + NODE * 8);
    this.scu(0x10, NODE);
    this.node(abi.Post.NODE);
    this.take();
    return device;
  }

  node(command: number): void {
    this.smu(0, abi.encodePost(command, 0, NODE));
  }

  abort(task: number): void {
    this.smu(0, 0x40000 | task);
  }

  post(task: number, options: TaskOptions = {}): void {
    const { protocol = 1, type = 0, priority = 0, command = [0, 0, 0, 0, 0, 0, 0], elements = [] } = options;
    const context = this.dwords.subarray(TASKS / 4 + task * 64).fill(0, 0, 64);
    context.set([abi.encodeTaskHeader(protocol, priority, 0xa, 0, task), abi.encodeTaskTarget(NODE, type), 0x400]);
    context[4] = command.length;
    context[5] = options.lengthBytes ?? elements.reduce((sum, [, length]) => sum + length, 0);
    context[6] = options.head ?? 0;
    context[10] = options.tag ?? abi.encodeSspTag(task);
    context[13] = COMMANDS + task * 256;
    context[15] = RESPONSE;
    this.dwords.set(command, COMMANDS / 4 + task * 64);
    let pair = context.subarray(24);
    for (const [index, [address, length]] of elements.entries()) {
      if (index > 0 && index % 2 === 0) {
        pair[7] = SGL + index * 16;
        pair = this.dwords.subarray(SGL / 4 + index * 4);
      }
      pair.set([0, address, length], (index % 2) * 3);
    }
    this.smu(0, task);
  }

  /** Lets time pass, then takes the new entries and describes them. */
  take(waitMs = 2): string[] {
    this.clock.advance(waitMs);
    const entries: string[] = [];
    for (;;) {
      const cycle = Math.floor(this.taken / this.entries) & 1;
      const entry = this.dwords[QUEUE / 4 + (this.taken % this.entries)] ?? 0;
      if (entry >>> 31 !== cycle) {
        this.smu(0x44, 0xc0000000 | (cycle << 15) | (this.taken % this.entries));
        return entries;
      }
      entries.push(describe(entry));
      this.taken++;
    }
  }

  frameHeader(slot: number): Uint32Array {
    return this.dwords.subarray(FRAME_HEADERS / 4 + slot * 16).subarray(0, 16);
  }

  frameBuffer(slot: number): Uint8Array {
    return this.bytes.subarray(FRAME_BUFFERS + slot * 1024).subarray(0, 1024);
  }
}

function describe(entry: number): string {
  const hex = (value: number): string => value.toString(16).padStart(2, "0");
  const index = entry & 0xfff;
  const type = (entry >>> 28) & 7;
  if (type === 0) return `task ${index}: ${hex((entry >>> 22) & 0x3f)}`;
  if (type === 2) return `frame ${(entry >>> 16) & 0xfff} for ${index === 0xfff ? "phy" : "node"}`;
  return `event ${(entry >>> 24) & 0xf}/${hex((entry >>> 18) & 0x3f)}`;
}

export const fillWith = (value: number) => ({ move: (span: Uint8Array) => void span.fill(value) });

/** A SAS device that records what it is sent, and leaves the answers to the test. */
export class FakeSasDevice {
  readonly primitives: Primitive[] = [];
  readonly commands: { tag: number; unit: Uint8Array }[] = [];
  readonly opens: OpenRequest[] = [];
  receipt: FrameReceipt = "ack";
  onFrame: ((tag: number, initiator: SspInitiatorPort) => void) | undefined;
  /** What it answers to an open in place of its SSP port. */
  answer: Port | OpenReject | undefined;
  readonly phy = this.addPhy();

  addPhy(): Phy {
    const identify = buildIdentifyFrame({
      deviceType: 1,
      initiatorProtocols: 0,
      targetProtocols: SasProtocol.SSP,
      sasAddress: TARGET_ADDRESS,
      phyId: 0,
    });
    const receive = (tag: number, unit: Uint8Array, initiator: SspInitiatorPort): FrameReceipt => {
      this.commands.push({ tag, unit: unit.slice() });
      this.onFrame?.(tag, initiator);
      return this.receipt;
    };
    return new Phy({
      offer: () => ({ maxRate: 6, identify }),
      linkUp: () => {},
      linkDown: () => {},
      receivePrimitive: (primitive) => this.primitives.push(primitive),
      open: (request) => {
        this.opens.push(request);
        return this.answer ?? { role: "ssp-target", receiveCommand: receive, receiveTask: receive };
      },
    });
  }

  open(protocol: "ssp" | "stp" = "ssp"): Port | OpenReject {
    return this.phy.open({ protocol, source: TARGET_ADDRESS, destination: HOST_ADDRESS, rate: 6 });
  }

  connect(): SspInitiatorPort {
    const port = this.open();
    if (typeof port === "string" || port.role !== "ssp-initiator") throw new Error(`no connection: ${port}`);
    return port;
  }
}

/** A SATA device of the same kind. */
export class FakeSataDevice {
  readonly role = "sata-device";
  readonly received: Uint8Array[] = [];
  onFis: (() => void) | undefined;
  private link: Link | undefined;
  readonly phy = new Phy({
    offer: () => ({ maxRate: 3, sata: this }),
    linkUp: (link) => {
      this.link = link;
    },
    linkDown: () => {},
  });

  get host(): SataHostPort {
    if (this.link?.protocol !== "sata" || this.link.port.role !== "sata-host") throw new Error("no link");
    return this.link.port;
  }

  receiveFis(fis: Uint8Array): FrameReceipt {
    this.received.push(fis.slice());
    this.onFis?.();
    return "ack";
  }

  send<Args extends unknown[]>(write: (fis: Uint8Array, ...args: Args) => void, ...args: Args): void {
    const fis = new Uint8Array(28);
    write(fis, ...args);
    this.host.receiveFis(fis);
  }

  sendSignature(): void {
    this.send(writeSignatureFis, AtaSignature.DISK);
  }
}
