/** An ATAPI device speaks SCSI itself, so its commands are wrapped and not translated. */
import {
  ATA_PAGE_BYTES,
  AtaCommand,
  type AtaPacketIdentity,
  AtaStatus,
  answerInquiry,
  buildAtaInformationPage,
  Command,
  cdbOpcode,
  type DataDirection,
  fisError,
  fisStatus,
  type InquirySource,
  inquiryVpdPage,
  parseIdentifyPacketDevice,
  parseSense,
  Sense,
  type SenseData,
  VpdPage,
  writePacketCommandFis,
} from "@scil/sas-wire";
import { hasFailed } from "./ata-errors.js";
import { NO_BYTES } from "./ata-request.js";
import { identificationPage, serialPage, TRANSLATOR } from "./identity-pages.js";
import type { Steps, Task } from "./task.js";

/** One reading of IDENTIFY PACKET DEVICE data. */
export interface PacketDevice extends AtaPacketIdentity {
  readonly identifyData: Uint8Array;
}

const SENSE_BYTES = 96;
const REQUEST_SENSE = Uint8Array.of(Command.REQUEST_SENSE.opcode, 0, 0, 0, SENSE_BYTES, 0);

/** The pages that come from IDENTIFY PACKET DEVICE data, since few such devices have any of their own. */
const vitalData: InquirySource<PacketDevice & { readonly signature: Uint8Array }> = {
  standard: ({ deviceType }) => ({ ...TRANSLATOR, deviceType }),
  pages: {
    [VpdPage.UNIT_SERIAL_NUMBER]: ({ identifyData }) => serialPage(identifyData),
    [VpdPage.DEVICE_IDENTIFICATION]: ({ identifyData }) => identificationPage(identifyData),
    [VpdPage.ATA_INFORMATION]: ({ identifyData, signature }) =>
      buildAtaInformationPage({ ...TRANSLATOR, signature, command: AtaCommand.IDENTIFY_PACKET_DEVICE, identifyData }),
  },
};

/** Runs the task's command on a packet device. */
export function* sendToPacketDevice(task: Task): Steps {
  const { cdb, unit } = task;
  const page = cdbOpcode(cdb) === Command.INQUIRY.opcode ? inquiryVpdPage(cdb) : undefined;
  const known = page === VpdPage.ATA_INFORMATION ? undefined : unit.packetDevice;
  const device = known ?? (yield* identifyPacketDevice(task));
  if (page === VpdPage.SUPPORTED_PAGES || (page !== undefined && page in vitalData.pages)) {
    if (task.direction === "out" && task.data.length > 0) return Sense.INVALID_FIELD_IN_COMMAND_INFORMATION_UNIT;
    return answerInquiry(cdb, vitalData, { ...device, signature: unit.signature });
  }
  // Transports pad CDBs, so only bytes that would be lost make one too long.
  if (cdb.length === 0 || cdb.subarray(device.packetBytes).some((byte) => byte !== 0)) {
    return Sense.INVALID_COMMAND_OPERATION_CODE;
  }

  const registers = yield* sendPacket(task, device, cdb, task.direction, task.data);
  if (registers && hasFailed(registers)) return yield* fetchSense(task, device, registers);
  task.transferredBytes = task.movedBytes;
  return undefined;
}

function* identifyPacketDevice(task: Task): Steps<PacketDevice> {
  const identifyData = new Uint8Array(ATA_PAGE_BYTES);
  task.request.set(AtaCommand.IDENTIFY_PACKET_DEVICE, "pio", "in", identifyData);
  yield "must-succeed";
  task.unit.packetDevice = { ...parseIdentifyPacketDevice(identifyData), identifyData };
  return task.unit.packetDevice;
}

function* sendPacket(
  { request, unit }: Task,
  device: PacketDevice,
  cdb: Uint8Array,
  direction: DataDirection,
  data: Uint8Array,
): Steps<Uint8Array | undefined> {
  const hasData = data.length > 0;
  const dma = hasData && device.hasDma && unit.options.bestProtocol !== "pio";
  request.set(AtaCommand.PACKET, "packet", hasData ? direction : "none", hasData ? data : NO_BYTES);
  writePacketCommandFis(request.fis, { dma, dmaToHost: dma && device.needsDmaDirection && direction === "in" });
  request.packet = new Uint8Array(device.packetBytes);
  request.packet.set(cdb.subarray(0, device.packetBytes));
  return yield "may-fail";
}

/** ATAPI has no automatic sense. If the device will not give it, the sense key in the Error register is all there is. */
function* fetchSense(task: Task, device: PacketDevice, failure: Uint8Array): Steps<SenseData> {
  if (fisStatus(failure) & AtaStatus.BSY) return Sense.ABORTED_COMMAND;
  const key = fisError(failure) >> 4;
  const bytes = new Uint8Array(SENSE_BYTES);
  const registers = yield* sendPacket(task, device, REQUEST_SENSE, "in", bytes);
  const sense = registers && hasFailed(registers) ? undefined : parseSense(bytes.subarray(0, task.movedBytes));
  // Another command may have come between, and cleared the sense.
  if (sense && (sense.key !== 0 || sense.asc !== 0)) return sense;
  return key === 0 ? Sense.ABORTED_COMMAND : { key, asc: 0, ascq: 0 };
}
