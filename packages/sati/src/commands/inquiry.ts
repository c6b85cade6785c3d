import {
  AtaCommand,
  answerInquiry,
  buildAtaInformationPage,
  buildBlockLimitsPage,
  buildCharacteristicsPage,
  buildDeviceIdentificationPage,
  buildPositioningRangesPage,
  buildProvisioningPage,
  buildSerialPage,
  buildZonedCharacteristicsPage,
  type Designator,
  type InquirySource,
  identifyPaddedStrings,
  inquiryVpdPage,
  PeripheralType,
  type StandardInquiry,
  sasAddressBytes,
  VersionDescriptor,
  VpdPage,
  withAlignedUnmap,
  withReadableCryptoErasure,
  withReadableErasure,
} from "@scil/sas-wire";
import type { Drive } from "../drive.js";
import { identifyDrive, knownDrive, type Steps, type Task } from "../task.js";
import { type Layout, readLayout, recogniseZones } from "./block/layout.js";
import { MAX_UNMAP_BLOCKS, MAX_UNMAP_DESCRIPTORS } from "./block/unmap.js";
import { maxWriteSameBlocks } from "./block/write-same.js";

interface Subject extends Layout {
  readonly drive: Drive;
  readonly signature: Uint8Array;
}

const ATA_VENDOR = "ATA     ";
const TRANSLATOR = { vendor: "SCIL", product: "SATI", revision: "0001" } as const;
const MAX_REPORTABLE_BLOCKS = 0xffffffff;

const source: InquirySource<Subject> = {
  standard,
  pages: {
    [VpdPage.UNIT_SERIAL_NUMBER]: ({ drive }) => buildSerialPage(identifyPaddedStrings(drive.identifyData).serial),
    [VpdPage.DEVICE_IDENTIFICATION]: ({ drive }) => buildDeviceIdentificationPage(designators(drive)),
    [VpdPage.ATA_INFORMATION]: ({ drive: { identifyData }, signature }) =>
      buildAtaInformationPage({ ...TRANSLATOR, signature, command: AtaCommand.IDENTIFY_DEVICE, identifyData }),
    [VpdPage.BLOCK_LIMITS]: ({ drive }) => {
      const page = buildBlockLimitsPage({
        transferGranularityBlocks: 2 ** drive.physicalBlockExponent,
        maxTransferBlocks: drive.maxTransferBlocks > MAX_REPORTABLE_BLOCKS ? 0 : drive.maxTransferBlocks,
        maxWriteSameBlocks: maxWriteSameBlocks(drive),
        writeSameNeedsLength: true,
        ...(drive.canUnmap && {
          maxUnmapBlocks: MAX_UNMAP_BLOCKS,
          maxUnmapDescriptors: MAX_UNMAP_DESCRIPTORS,
          unmapGranularityBlocks: 2 ** drive.physicalBlockExponent,
        }),
      });
      return drive.canUnmap ? withAlignedUnmap(page) : page;
    },
    [VpdPage.BLOCK_DEVICE_CHARACTERISTICS]: ({ drive }) => characteristicsPage(drive),
    [VpdPage.LOGICAL_BLOCK_PROVISIONING]: ({ drive }) => provisioningPage(drive),
    [VpdPage.ZONED_CHARACTERISTICS]: ({ zones }) => zones && buildZonedCharacteristicsPage(zones),
    [VpdPage.CONCURRENT_POSITIONING_RANGES]: ({ actuators }) => actuators && buildPositioningRangesPage(actuators),
  },
};

/** ATA has no state in which a sanitized sector must be written before it can be read. */
function characteristicsPage(drive: Drive): Uint8Array {
  const { rotationRate, formFactor } = drive.identity;
  const page = buildCharacteristicsPage({ rotationRateRpm: rotationRate, formFactor });
  if (drive.has("sanitizeBlockErase")) withReadableErasure(page);
  return drive.has("sanitizeCryptoScramble") ? withReadableCryptoErasure(page) : page;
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
  const { model, firmware } = identifyPaddedStrings(drive.identifyData);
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

function designators({ identity: { wwn }, identifyData }: Drive): Designator[] {
  const { model, serial } = identifyPaddedStrings(identifyData);
  const byName: Designator = { type: "t10-vendor", value: ATA_VENDOR + model + serial };
  if (wwn === undefined) return [byName];
  // A world wide name has the same NAA form as a SAS address.
  return [{ type: "naa", value: sasAddressBytes(wwn) }, byName];
}
