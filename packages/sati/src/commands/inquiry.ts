import {
  AtaCommand,
  answerInquiry,
  buildAtaInformationPage,
  buildBlockLimitsPage,
  buildCharacteristicsPage,
  buildPositioningRangesPage,
  buildProvisioningPage,
  buildZonedCharacteristicsPage,
  type InquirySource,
  inquiryVpdPage,
  PeripheralType,
  parseIdentifyStrings,
  type StandardInquiry,
  VersionDescriptor,
  VpdPage,
} from "@scil/sas-wire";
import type { Drive } from "../drive.js";
import { ATA_VENDOR, identificationPage, serialPage, TRANSLATOR } from "../identity-pages.js";
import { identifyDrive, knownDrive, type Steps, type Task } from "../task.js";
import { type Layout, readLayout, recogniseZones } from "./block/layout.js";
import { MAX_UNMAP_BLOCKS, MAX_UNMAP_DESCRIPTORS } from "./block/unmap.js";
import { maxWriteSameBlocks } from "./block/write-same.js";

interface Subject extends Layout {
  readonly drive: Drive;
  readonly signature: Uint8Array;
}

const MAX_REPORTABLE_BLOCKS = 0xffffffff;

const source: InquirySource<Subject> = {
  standard,
  pages: {
    [VpdPage.UNIT_SERIAL_NUMBER]: ({ drive }) => serialPage(drive.identifyData),
    [VpdPage.DEVICE_IDENTIFICATION]: ({ drive }) => identificationPage(drive.identifyData, drive.identity.wwn),
    [VpdPage.ATA_INFORMATION]: ({ drive: { identifyData }, signature }) =>
      buildAtaInformationPage({ ...TRANSLATOR, signature, command: AtaCommand.IDENTIFY_DEVICE, identifyData }),
    [VpdPage.BLOCK_LIMITS]: ({ drive }) =>
      buildBlockLimitsPage({
        transferGranularityBlocks: 2 ** drive.physicalBlockExponent,
        maxTransferBlocks: drive.maxTransferBlocks > MAX_REPORTABLE_BLOCKS ? 0 : drive.maxTransferBlocks,
        maxWriteSameBlocks: maxWriteSameBlocks(drive),
        writeSameNeedsLength: true,
        ...(drive.canUnmap && {
          maxUnmapBlocks: MAX_UNMAP_BLOCKS,
          maxUnmapDescriptors: MAX_UNMAP_DESCRIPTORS,
          // One block is no restriction, and QEMU 7.2 aborts if it is stated for blocks of 4096 bytes.
          unmapGranularityBlocks: drive.physicalBlockExponent > 0 ? 2 ** drive.physicalBlockExponent : 0,
          unmapIsAligned: true,
        }),
      }),
    [VpdPage.BLOCK_DEVICE_CHARACTERISTICS]: ({ drive }) => characteristicsPage(drive),
    [VpdPage.LOGICAL_BLOCK_PROVISIONING]: ({ drive }) => provisioningPage(drive),
    [VpdPage.ZONED_CHARACTERISTICS]: ({ zones }) => zones && buildZonedCharacteristicsPage(zones),
    [VpdPage.CONCURRENT_POSITIONING_RANGES]: ({ actuators }) => actuators && buildPositioningRangesPage(actuators),
  },
};

/** ATA has no state in which a sanitized sector must be written before it can be read. */
function characteristicsPage(drive: Drive): Uint8Array {
  const { rotationRate, formFactor } = drive.identity;
  return buildCharacteristicsPage({
    rotationRate,
    formFactor,
    readableAfterBlockErase: drive.has("sanitizeBlockErase"),
    readableAfterCryptoErase: drive.has("sanitizeCryptoScramble"),
  });
}

/** INQUIRY. The ATA Information page shows settings that change, so it never comes from the cache. */
export function* inquiry(task: Task): Steps {
  const needsFreshData = inquiryVpdPage(task.cdb) === VpdPage.ATA_INFORMATION;
  const identified = yield* needsFreshData ? identifyDrive(task) : knownDrive(task);
  const drive = yield* recogniseZones(task, identified);
  const layout = yield* readLayout(task, drive);
  return answerInquiry(task.cdb, source, { ...layout, drive, signature: task.unit.signature });
}

function standard({ drive }: Subject): StandardInquiry {
  const { model, firmware } = parseIdentifyStrings(drive.identifyData);
  const { SAM_5, SAT_3, SPC_4, SBC_3, ATA8_ACS } = VersionDescriptor;
  return {
    deviceType: drive.isHostManaged ? PeripheralType.ZONED_DISK : PeripheralType.DISK,
    vendor: ATA_VENDOR,
    product: model,
    // Only four of the eight characters fit. SAT takes the last four, unless they are blank.
    revision: firmware.slice(4).trim() === "" ? firmware : firmware.slice(4),
    removable: drive.identity.flags.has("removable"),
    versions: [SAM_5, SAT_3, SPC_4, SBC_3, ATA8_ACS],
  };
}

function provisioningPage({ canUnmap, unmappedReadsZero }: Drive): Uint8Array | undefined {
  if (!canUnmap) return undefined;
  // WRITE SAME may unmap only blocks that will read as its data.
  const writeSame = { writeSame10: unmappedReadsZero, writeSame16: unmappedReadsZero };
  return buildProvisioningPage({ unmap: true, unmappedReadsZero, ...writeSame });
}
