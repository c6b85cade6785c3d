import {
  answerInquiry,
  answerSupportedTaskFunctions,
  buildBlockLimitsPage,
  buildCapacity10,
  buildCapacity16,
  buildCharacteristicsPage,
  buildDeviceIdentificationPage,
  buildProvisioningPage,
  buildSerialPage,
  Command,
  type InquirySource,
  NO_SAS_ADDRESS,
  PeripheralType,
  sasAddressBytes,
  VersionDescriptor,
  VpdPage,
} from "@scil/sas-wire";
import { FORM_FACTOR_3_5_INCH, ROTATION_RATE_RPM } from "../disk/options.js";
import type { DeviceTask } from "../scsi/device-task.js";
import { MAX_ATOMIC_BLOCKS, MAX_COMPARE_AND_WRITE_BLOCKS } from "./atomic-writes.js";
import type { DiskCommand, DiskUnit } from "./disk-unit.js";
import { maxTransferBlocks } from "./media-access.js";
import { MAX_UNMAP_BLOCKS, MAX_UNMAP_DESCRIPTORS, MAX_WRITE_SAME_BLOCKS } from "./provisioning.js";

/** No granularity is stated: any block can be unmapped, and QEMU 7.2 aborts if that is said of 4096-byte blocks. */
const UNMAP_LIMITS = {
  maxUnmapBlocks: MAX_UNMAP_BLOCKS,
  maxUnmapDescriptors: MAX_UNMAP_DESCRIPTORS,
};

const INQUIRY: InquirySource<{ unit: DiskUnit; task: DeviceTask }> = {
  standard: ({ unit, task }) => ({
    deviceType: task.unitExists ? PeripheralType.DISK : PeripheralType.NO_UNIT,
    vendor: unit.profile.vendor ?? "SCIL",
    product: unit.nameplate.model,
    revision: unit.nameplate.firmware,
    versions: [VersionDescriptor.SAM_5, VersionDescriptor.SAS_2, VersionDescriptor.SPC_4, VersionDescriptor.SBC_3],
  }),
  pages: {
    [VpdPage.UNIT_SERIAL_NUMBER]: ({ unit }) => buildSerialPage(unit.nameplate.serial),
    [VpdPage.DEVICE_IDENTIFICATION]: ({ unit, task: { nexus } }) =>
      buildDeviceIdentificationPage([
        { type: "naa", value: sasAddressBytes(unit.wwn) },
        {
          type: "naa",
          association: "target-port",
          value: sasAddressBytes(unit.ports()[nexus.portNumber - 1]?.address ?? NO_SAS_ADDRESS),
        },
        { type: "relative-port", association: "target-port", value: Uint8Array.of(0, 0, 0, nexus.portNumber) },
      ]),
    [VpdPage.BLOCK_LIMITS]: ({ unit }) =>
      buildBlockLimitsPage({
        maxTransferBlocks: maxTransferBlocks(unit.store),
        transferGranularityBlocks: 2 ** (unit.profile.physicalBlockExponent ?? 0),
        maxCompareAndWriteBlocks: MAX_COMPARE_AND_WRITE_BLOCKS,
        maxAtomicBlocks: MAX_ATOMIC_BLOCKS,
        maxWriteSameBlocks: MAX_WRITE_SAME_BLOCKS,
        ...(unit.thin ? UNMAP_LIMITS : {}),
      }),
    [VpdPage.BLOCK_DEVICE_CHARACTERISTICS]: ({ unit: { profile } }) =>
      buildCharacteristicsPage({
        rotationRate: profile.rotationRate ?? ROTATION_RATE_RPM,
        formFactor: profile.formFactor ?? FORM_FACTOR_3_5_INCH,
        readableAfterBlockErase: true,
      }),
    [VpdPage.LOGICAL_BLOCK_PROVISIONING]: ({ unit: { thin } }) =>
      buildProvisioningPage({ unmap: thin, writeSame10: thin, writeSame16: thin, unmappedReadsZero: thin, thin }),
  },
};

export const IDENTITY_COMMANDS: readonly DiskCommand[] = [
  {
    format: Command.INQUIRY,
    needs: "nothing",
    start: (unit, task) => task.reply(answerInquiry(task.cdb, INQUIRY, { unit, task })),
  },
  {
    format: Command.REPORT_SUPPORTED_TASK_FUNCTIONS,
    needs: "unit",
    start: (_, task) => task.reply(answerSupportedTaskFunctions(task.cdb)),
  },
  { format: Command.READ_CAPACITY_10, needs: "medium", start: ({ store }, task) => task.reply(buildCapacity10(store)) },
  {
    format: Command.READ_CAPACITY_16,
    needs: "medium",
    start: ({ store: { blocks, blockSize }, thin, profile: { physicalBlockExponent = 0 } }, task) =>
      task.reply(
        buildCapacity16({ blocks, blockSize, physicalBlockExponent, canUnmap: thin, unmappedReadsZero: thin }),
      ),
  },
];
