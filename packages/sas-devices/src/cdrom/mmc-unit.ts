/** The commands of a read-only drive with one data track (MMC-5). */
import {
  answerInquiry,
  buildCapacity10,
  buildSense,
  buildSerialPage,
  Command,
  cdbBlocks,
  cdbLba,
  commandFormat,
  getBe16,
  getByte,
  type InquirySource,
  invalidCdbField,
  PeripheralType,
  parseStartStop,
  type ScsiReply,
  Sense,
  type SenseData,
  setBe32,
  VpdPage,
} from "@scil/sas-wire";
import type { BlockStore } from "../disk/block-store.js";
import type { Nameplate } from "../disk/options.js";
import { CommandSet, type ScsiCommand, type ScsiUnit } from "../scsi/device-server.js";
import type { DeviceTask } from "../scsi/device-task.js";

export interface MmcUnit extends ScsiUnit {
  readonly store: BlockStore;
  readonly nameplate: Nameplate;
  /** ATAPI has no autosense: the last command's sense waits here for REQUEST SENSE. */
  readonly lastSense: SenseData | undefined;
}

const WANTS_MSF = 0x02;
const DATA_TRACK = 0x14;
const LEAD_OUT = 0xaa;
const TocFormat = { TRACKS: 0, SESSIONS: 1 } as const;
const FRAMES_PER_SECOND = 75;
const LEAD_IN_FRAMES = 150;
const CAPABILITIES_PAGE = 0x2a;
const ALL_PAGES = 0x3f;
const CD_ROM_PROFILE = 0x08;

const INQUIRY: InquirySource<MmcUnit> = {
  standard: ({ nameplate }) => ({
    deviceType: PeripheralType.CD_DVD,
    vendor: "SCIL",
    product: nameplate.model,
    revision: nameplate.firmware,
    removable: true,
  }),
  pages: { [VpdPage.UNIT_SERIAL_NUMBER]: ({ nameplate }) => buildSerialPage(nameplate.serial) },
};

function trackDescriptor(track: number, lba: number, msf: boolean): Uint8Array {
  const bytes = Uint8Array.of(0, DATA_TRACK, track, 0, 0, 0, 0, 0);
  const frames = lba + LEAD_IN_FRAMES;
  const seconds = Math.floor(frames / FRAMES_PER_SECOND);
  if (msf) bytes.set([Math.min(Math.floor(seconds / 60), 0xff), seconds % 60, frames % FRAMES_PER_SECOND], 5);
  else setBe32(bytes, 4, lba);
  return bytes;
}

function tableOfContents({ store }: MmcUnit, cdb: Uint8Array): ScsiReply {
  // Before MMC the format was in the control byte, and Linux still puts it there.
  const format = getByte(cdb, 2) & 0x0f || getByte(cdb, 9) >> 6;
  const from = format === TocFormat.TRACKS ? getByte(cdb, 6) : 0;
  const msf = (getByte(cdb, 1) & WANTS_MSF) !== 0;
  if (format > TocFormat.SESSIONS) return invalidCdbField(2);
  if (from > 1 && from !== LEAD_OUT) return invalidCdbField(6);
  const tracks = [
    ...(from === LEAD_OUT ? [] : trackDescriptor(1, 0, msf)),
    ...(format === TocFormat.TRACKS ? trackDescriptor(LEAD_OUT, store.blocks, msf) : []),
  ];
  return Uint8Array.of(0, tracks.length + 2, 1, 1, ...tracks);
}

/** Every capability is off: no audio, no writing, no tray. */
function capabilities(cdb: Uint8Array): ScsiReply {
  const page = getByte(cdb, 2) & ALL_PAGES;
  if (page !== CAPABILITIES_PAGE && page !== ALL_PAGES) return invalidCdbField(2, 5);
  const bytes = new Uint8Array(28);
  bytes[1] = bytes.length - 2;
  bytes.set([CAPABILITIES_PAGE, bytes.length - 10], 8);
  return bytes;
}

/** The header, and the one feature that lists the drive's profiles. */
function configuration(cdb: Uint8Array): Uint8Array {
  const profiles = getBe16(cdb, 2) === 0 ? [0, 0, 0x03, 4, 0, CD_ROM_PROFILE, 1, 0] : [];
  return Uint8Array.of(0, 0, 0, 4 + profiles.length, 0, 0, 0, CD_ROM_PROFILE, ...profiles);
}

function read({ store }: MmcUnit, task: DeviceTask): void {
  const lba = cdbLba(task.cdb);
  const blocks = cdbBlocks(task.cdb);
  if (store.contains(lba, blocks)) task.data.transferBlocks("in", store, lba, blocks, false);
  else task.fail(Sense.LBA_OUT_OF_RANGE);
}

/** A ten-byte command with its allocation length in bytes 7 and 8. */
function query(usage: string, answer: (unit: MmcUnit, cdb: Uint8Array) => ScsiReply): ScsiCommand<MmcUnit> {
  return {
    format: commandFormat("in", usage),
    needs: "unit",
    start(unit, task): void {
      const reply = answer(unit, task.cdb);
      if (reply instanceof Uint8Array) task.data.send(reply, getBe16(task.cdb, 7));
      else task.fail(reply);
    },
  };
}

export const MMC_COMMANDS: CommandSet<MmcUnit> = new CommandSet<MmcUnit>([
  { format: Command.TEST_UNIT_READY, needs: "medium", start: () => undefined },
  {
    format: Command.INQUIRY,
    needs: "nothing",
    start: (unit, task) => task.reply(answerInquiry(task.cdb, INQUIRY, unit)),
  },
  {
    format: Command.REQUEST_SENSE,
    needs: "nothing",
    start: (unit, task) => task.reply(buildSense(unit.lastSense ?? Sense.NO_SENSE, "fixed")),
  },
  {
    format: Command.READ_CAPACITY_10,
    needs: "medium",
    start: ({ store }, { data }) => data.send(buildCapacity10(store)),
  },
  { format: Command.READ_10, needs: "medium", start: read },
  { format: Command.READ_12, needs: "medium", start: read },
  query("43 02 0f 00 00 00 ff ff ff c0", tableOfContents),
  query("46 03 ff ff 00 00 00 ff ff 00", (_, cdb) => configuration(cdb)),
  query("5a 08 ff 00 00 00 00 ff ff 00", (_, cdb) => capabilities(cdb)),
  // PREVENT ALLOW MEDIUM REMOVAL and START STOP UNIT, for a disc that never comes out.
  { format: commandFormat("none", "1e 00 00 00 03 00"), needs: "unit", start: () => undefined },
  {
    format: commandFormat("none", "1b 01 00 00 01 00"),
    needs: "unit",
    start(_, task): void {
      if (parseStartStop(task.cdb).loadOrEject) task.fail(invalidCdbField(4, 1));
    },
  },
]);
