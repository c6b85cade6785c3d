import {
  answerInquiry,
  buildDeviceIdentificationPage,
  buildSerialPage,
  Command,
  commandFormat,
  getByte,
  type InquirySource,
  invalidCdbField,
  PeripheralType,
  parseSendDiagnostic,
  type SasAddress,
  sasAddressBytes,
  VpdPage,
} from "@scil/sas-wire";
import { CommandSet, type DeviceServer, type ScsiUnit } from "../scsi/device-server.js";
import type { DeviceTask } from "../scsi/device-task.js";
import { PRIMARY_COMMANDS } from "../scsi/primary-commands.js";
import { withSupportedOperations } from "../scsi/supported-operations.js";
import { applyControlPage, type Chassis, readSesPage, SesPage } from "./ses-pages.js";

const PAGE_CODE_VALID = 0x01;
const PAGE_FORMAT = 0x10;

const INQUIRY: InquirySource<{ unit: SesUnit; task: DeviceTask }> = {
  standard: ({ unit, task }) => ({
    deviceType: task.unitExists ? PeripheralType.ENCLOSURE : PeripheralType.NO_UNIT,
    vendor: "SCIL",
    product: unit.chassis.product,
    revision: "0001",
  }),
  pages: {
    [VpdPage.UNIT_SERIAL_NUMBER]: ({ unit }) => buildSerialPage(unit.address),
    [VpdPage.DEVICE_IDENTIFICATION]: ({ unit }) =>
      buildDeviceIdentificationPage([{ type: "naa", value: sasAddressBytes(unit.address) }]),
  },
};

const COMMANDS = new CommandSet<SesUnit>(
  withSupportedOperations<SesUnit>([
    ...PRIMARY_COMMANDS,
    {
      format: Command.INQUIRY,
      needs: "nothing",
      start: (unit, task) => task.reply(answerInquiry(task.cdb, INQUIRY, { unit, task })),
    },
    {
      format: commandFormat("in", "1c 01 ff ff ff 00"),
      needs: "unit",
      start({ chassis }, task): void {
        const code = getByte(task.cdb, 1) & PAGE_CODE_VALID ? getByte(task.cdb, 2) : SesPage.SUPPORTED;
        task.reply(readSesPage(chassis, code) ?? invalidCdbField(2));
      },
    },
    {
      format: commandFormat("out", "1d 14 00 ff ff 00"),
      needs: "unit",
      start(_, task): void {
        const lengthBytes = parseSendDiagnostic(task.cdb).listBytes;
        if (lengthBytes > 0 && !(getByte(task.cdb, 1) & PAGE_FORMAT)) task.fail(invalidCdbField(1, 4));
        else task.data.receive(lengthBytes);
      },
      finish({ chassis }, task): void {
        const refusal = task.data.bytes.length > 0 ? applyControlPage(chassis, task.data.bytes) : undefined;
        if (refusal) task.fail(refusal);
      },
    },
  ]),
);

/** The logical unit of an enclosure processor. */
export class SesUnit implements DeviceServer, ScsiUnit {
  readonly senseFormat = "fixed";
  readonly notReady = undefined;

  constructor(
    readonly chassis: Chassis,
    readonly address: SasAddress,
  ) {}

  start(task: DeviceTask): void {
    COMMANDS.start(this, task);
  }

  finish(task: DeviceTask): void {
    COMMANDS.finish(this, task);
  }

  reset(): void {
    // Lights and slot power outlast a reset of the processor's logical unit.
  }
}
