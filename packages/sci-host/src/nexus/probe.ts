import {
  buildInquiryCdb,
  buildReadCapacity10Cdb,
  buildReadCapacity16Cdb,
  buildTestUnitReadyCdb,
  type Capacity,
  PeripheralType,
  parseCapacity10,
  parseCapacity16,
  parseInquiry,
  parseSerialPage,
  ScsiStatus,
} from "@scil/sas-wire";
import type { RemoteDevice } from "@scil/scif-sas";
import type { Nexus } from "./nexus.js";

/** The kinds of device that the host tells apart. */
export type DeviceType = "sas-disk" | "sata-disk" | "cdrom" | "expander" | "enclosure";

/** What a device says it is. */
export interface Identity {
  readonly type: DeviceType;
  readonly vendor: string;
  readonly model: string;
  readonly firmware: string;
  readonly serial: string;
  /** Both are 0 for a device that has no medium, or would not say. */
  readonly blockSize: number;
  readonly blocks: number;
}

const PROBE_TIMEOUT_MS = 10_000;
/** One question may take a translator several commands. */
const SATA_PROBE_TIMEOUT_MS = 30_000;
const ANSWER_BYTES = 252;
const SERIAL_NUMBER_PAGE = 0x80;
const OTHER_TYPES = new Map<number, DeviceType>([
  [PeripheralType.ENCLOSURE, "enclosure"],
  [PeripheralType.CD_DVD, "cdrom"],
]);

/** Yields a CDB and its data-in length, and gets the data, or undefined if the device refused. */
type Questions<Result> = Generator<[Uint8Array, number], Result | undefined, Uint8Array | undefined>;

function* askCapacity(type: DeviceType): Questions<Capacity> {
  if (type === "enclosure") return undefined;
  const short = type === "cdrom";
  const answer = yield [short ? buildReadCapacity10Cdb() : buildReadCapacity16Cdb(), ANSWER_BYTES];
  return answer && (short ? parseCapacity10(answer) : parseCapacity16(answer));
}

function* askIdentity(sata: boolean): Questions<Identity> {
  // This one always reaches the device, while a translator may answer the others from memory.
  yield [buildTestUnitReadyCdb(), 0];
  const inquiry = yield [buildInquiryCdb(ANSWER_BYTES), ANSWER_BYTES];
  const serialPage = inquiry && (yield [buildInquiryCdb(ANSWER_BYTES, SERIAL_NUMBER_PAGE), ANSWER_BYTES]);
  if (!inquiry || !serialPage) return undefined;
  const { vendor, product, revision, deviceType } = parseInquiry(inquiry);
  const type = OTHER_TYPES.get(deviceType) ?? (sata ? "sata-disk" : "sas-disk");
  const capacity = (yield* askCapacity(type)) ?? { blocks: 0, blockSize: 0 };
  return { type, vendor, model: product, firmware: revision, serial: parseSerialPage(serialPage), ...capacity };
}

/** Discovery reads an expander's name only after it has started, so this looks each time. */
function expanderIdentity(expander: RemoteDevice): Identity {
  return {
    type: "expander",
    serial: expander.sasAddress,
    blockSize: 0,
    blocks: 0,
    get vendor(): string {
      return expander.manufacturer?.vendor ?? "";
    },
    get model(): string {
      return expander.manufacturer?.product ?? "";
    },
    get firmware(): string {
      return expander.manufacturer?.revision ?? "";
    },
  };
}

/** Asks a device who it is. It proves that a recovery worked, and that the disk is still the same one. */
export function probe(nexus: Nexus, done: (identity: Identity | undefined) => void): void {
  if (nexus.remote.isExpander) {
    done(expanderIdentity(nexus.remote));
    return;
  }
  const sata = nexus.remote.placement.protocol === "stp";
  const questions = askIdentity(sata);
  const ask = (answer: Uint8Array | undefined): void => {
    const next = questions.next(answer);
    if (next.done) {
      done(next.value);
      return;
    }
    const [cdb, lengthBytes] = next.value;
    const data = new Uint8Array(lengthBytes);
    nexus.ask({
      cdb,
      data,
      direction: lengthBytes > 0 ? "in" : "none",
      timeoutMs: sata ? SATA_PROBE_TIMEOUT_MS : PROBE_TIMEOUT_MS,
      done({ delivery, status, transferredBytes }): void {
        if (delivery !== "completed") done(undefined);
        else ask(status === ScsiStatus.GOOD ? data.subarray(0, transferredBytes) : undefined);
      },
    });
  };
  ask(undefined);
}
