/** The elements of an enclosure (SES-3, 7.3). Each has four bytes of status, and takes four of control. */
import type { Attached } from "../expander/expander.js";

/** A bay, as the backplane's wires show it to the enclosure processor. */
export interface Bay {
  readonly occupied: boolean;
  /** What the expander has on the bay's link. */
  readonly attached: Attached | undefined;
  setPower(on: boolean): void;
}

export const ElementStatus = { OK: 1, CRITICAL: 2, NONCRITICAL: 3, NOT_INSTALLED: 5, NOT_AVAILABLE: 7 } as const;

export interface Element {
  status(): number[];
  control(bytes: Uint8Array): void;
}

const SlotBit = { IDENT: 0x02, FAULT: 0x20, OFF: 0x10 } as const;
/** The requests that a slot shows again in its status: predicted failure, the array's states, and the lights. */
const SLOT_REQUESTS = [0x40, 0xff, 0x4e, SlotBit.FAULT | SlotBit.OFF];

export class Slot implements Element {
  private requests = [0, 0, 0, 0];

  constructor(readonly bay: Bay) {}

  get lights(): { locate: boolean; fault: boolean } {
    return { locate: this.has(2, SlotBit.IDENT), fault: this.has(3, SlotBit.FAULT) };
  }

  status(): number[] {
    const [common = 0, ...rest] = this.requests;
    const powered = this.has(3, SlotBit.OFF) ? ElementStatus.NOT_AVAILABLE : ElementStatus.OK;
    return [common | (this.bay.occupied ? powered : ElementStatus.NOT_INSTALLED), ...rest];
  }

  control(bytes: Uint8Array): void {
    const wasOff = this.has(3, SlotBit.OFF);
    this.requests = SLOT_REQUESTS.map((mask, index) => (bytes[index] ?? 0) & mask);
    if (this.has(3, SlotBit.OFF) !== wasOff) this.bay.setPower(wasOff);
  }

  private has(byte: number, bit: number): boolean {
    return ((this.requests[byte] ?? 0) & bit) !== 0;
  }
}

const IDENT = 0x80;
const Running = { FAILED: 0x40, REQUESTED_ON: 0x20, OFF: 0x10 } as const;

/** A part whose only control is its locate light. */
abstract class Part implements Element {
  protected ident = 0;

  abstract status(): number[];

  control(bytes: Uint8Array): void {
    this.ident = (bytes[1] ?? 0) & IDENT;
  }
}

export class PowerSupply extends Part {
  failed = false;

  status(): number[] {
    const dcFailure = 0x01;
    if (this.failed)
      return [ElementStatus.CRITICAL, this.ident, 0, Running.FAILED | Running.REQUESTED_ON | Running.OFF | dcFailure];
    return [ElementStatus.OK, this.ident, 0, Running.REQUESTED_ON];
  }
}

export class Fan extends Part {
  failed = false;

  status(): number[] {
    const [tensOfRpm, middleSpeed] = [480, 4];
    if (this.failed)
      return [ElementStatus.CRITICAL, this.ident, 0, Running.FAILED | Running.REQUESTED_ON | Running.OFF];
    return [ElementStatus.OK, this.ident | (tensOfRpm >> 8), tensOfRpm & 0xff, Running.REQUESTED_ON | middleSpeed];
  }
}

export const NORMAL_CELSIUS = 28;
const [WARNING_CELSIUS, FAILURE_CELSIUS, CELSIUS_OFFSET] = [50, 60, 20];
const Over = { WARNING: 0x04, FAILURE: 0x08 } as const;

export class Thermometer extends Part {
  celsius = NORMAL_CELSIUS;

  status(): number[] {
    const reading = [this.ident, this.celsius + CELSIUS_OFFSET];
    if (this.celsius >= FAILURE_CELSIUS) return [ElementStatus.CRITICAL, ...reading, Over.WARNING | Over.FAILURE];
    return this.celsius >= WARNING_CELSIUS
      ? [ElementStatus.NONCRITICAL, ...reading, Over.WARNING]
      : [ElementStatus.OK, ...reading, 0];
  }
}
