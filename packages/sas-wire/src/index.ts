// Fields of a byte array

export {
  getAscii,
  getBe16,
  getBe24,
  getBe32,
  getBe64,
  getByte,
  getLe16,
  getLe32,
  getLe48,
  setAscii,
  setBe16,
  setBe24,
  setBe32,
  setBe64,
  setLe16,
  setLe32,
  setLe48,
  toHex,
} from "./bytes.js";

// Commands and results in words

export { describeCdb, describeCommandFis, describeResultFis } from "./describe.js";

// The cable between two phys

export { type Link, type LinkOffer, Phy, type PhyOwner, type Primitive } from "./cable/phy.js";
export {
  type DataMover,
  type FrameReceipt,
  type LinkRate,
  OPEN_REJECTS,
  type OpenReject,
  type OpenRequest,
  type Port,
  type SasAddress,
  type SataDevicePort,
  type SataHostPort,
  type SmpTargetPort,
  type SspInitiatorPort,
  type SspTargetPort,
  type TransferResult,
} from "./cable/ports.js";

// SCSI: anything that executes commands, and what a host sends it and gets back

export {
  buildCapacity10,
  buildCapacity16,
  type Capacity,
  type DiskGeometry,
  isOnDisk,
  parseCapacity10,
  parseCapacity16,
} from "./scsi/capacity.js";
export {
  buildInquiryCdb,
  buildReadCapacity10Cdb,
  buildReadCapacity16Cdb,
  buildSynchronizeCacheCdb,
  buildTestUnitReadyCdb,
  cdbAllocationBytes,
  cdbBlocks,
  cdbFua,
  cdbLba,
  cdbLengthBytes,
  cdbOpcode,
  cdbSenseFormat,
  cdbServiceAction,
  cutToAllocation,
  setCdbBlocks,
  writeReadWriteCdb,
} from "./scsi/cdb.js";
export {
  answerInquiry,
  buildInquiry,
  type InquiryIdentity,
  type InquirySource,
  inquiryVpdPage,
  PeripheralType,
  parseInquiry,
  type StandardInquiry,
  VersionDescriptor,
} from "./scsi/inquiry.js";
export type {
  DataDirection,
  Delivery,
  LogicalUnit,
  ScsiOutcome,
  ScsiTask,
  TaskSetFunction,
} from "./scsi/logical-unit.js";
export { Opcode, opcodeName, ScsiStatus, scsiStatusName } from "./scsi/opcodes.js";
export { buildSense, describeSense, parseSense, type SenseFormat } from "./scsi/sense.js";
export {
  invalidCdbField,
  invalidParameterField,
  type ScsiReply,
  Sense,
  type SenseData,
  SenseKey,
} from "./scsi/sense-conditions.js";

// SCSI: dispatching commands, for a device server

export { type CommandFormat, commandFormat } from "./scsi/command-format.js";
export { CommandTable } from "./scsi/command-table.js";
export { Command } from "./scsi/commands.js";
export { answerReportLuns } from "./scsi/report-luns.js";
export {
  answerSupportedOperations,
  mergeSupportedOperations,
  widenSupportedOperations,
} from "./scsi/supported-operations.js";
export { UnitAttentions } from "./scsi/unit-attentions.js";

// SCSI: pages of vital product data, mode pages and log pages

export {
  answerLogSense,
  exceptionParameters,
  type LogCommand,
  LogPage,
  type LogParameter,
  logSensePage,
  parseLogCdb,
  type SelfTestLogEntry,
  selfTestParameters,
  temperatureParameters,
} from "./scsi/log-pages.js";
export { type ModeDisk, ModePageSet } from "./scsi/mode-page-set.js";
export {
  backgroundControlModePage,
  cachingModePage,
  controlModePage,
  disconnectModePage,
  errorRecoveryModePage,
  exceptionsModePage,
  ModeFlag,
  type ModePage,
  ModePageCode,
  type ModePageFlags,
  modePage,
  powerConditionModePage,
  powerTimerMs,
  provisioningThresholdsModePage,
} from "./scsi/mode-pages.js";
export { modeSelectListBytes, modeSelectSaves } from "./scsi/mode-select.js";
export { answerSupportedTaskFunctions } from "./scsi/supported-task-functions.js";
export {
  type AtaInformation,
  type BlockCharacteristics,
  type BlockLimits,
  buildAtaInformationPage,
  buildBlockLimitsPage,
  buildCharacteristicsPage,
  buildDeviceIdentificationPage,
  buildPositioningRangesPage,
  buildProvisioningPage,
  buildSerialPage,
  buildVpdPage,
  buildZonedCharacteristicsPage,
  type Designator,
  lowerBlockLimits,
  type PositioningRange,
  type Provisioning,
  parseSerialPage,
  VpdPage,
  type ZonedCharacteristics,
} from "./scsi/vpd.js";

// SCSI: reservations

export {
  buildIscsiTransportId,
  buildSasTransportId,
  RESERVATION_FORMATS,
  reservationListBytes,
} from "./scsi/reservation-formats.js";
export {
  isReservationCommand,
  type NexusIdentity,
  type ReservationPeers,
  type ReservationReply,
  Reservations,
} from "./scsi/reservations.js";

// SCSI: the fields of other commands

export {
  type AtaReturn,
  buildPassThroughCdb,
  type PassThrough,
  PassThroughProtocol,
  parsePassThrough,
} from "./scsi/ata-pass-through.js";
export {
  ByteCheck,
  cdbByteCheck,
  type FormatRequest,
  type OverwriteRequest,
  parseFormatUnit,
  parseOverwriteList,
  parseReassignList,
  parseSanitize,
  parseWriteLong,
  parseWriteSame,
  REASSIGN_HEADER_BYTES,
  reassignListBytes,
} from "./scsi/block-commands.js";
export {
  BufferField,
  BufferMode,
  type BufferRequest,
  buildBufferDescriptor,
  parseBufferRequest,
} from "./scsi/buffer-commands.js";
export {
  type BlockExtent,
  buildLbaStatus,
  parseUnmapList,
  UNMAP_HEADER_BYTES,
  unmapListBytes,
} from "./scsi/provisioning.js";
export { parseSecurityProtocol, SecurityField } from "./scsi/security-protocol.js";
export {
  PowerCondition,
  parseSendDiagnostic,
  parseStartStop,
  SelfTestCode,
  type SendDiagnostic,
  type StartStop,
} from "./scsi/unit-commands.js";
export {
  buildZoneReport,
  cdbAllZones,
  parseReportZones,
  ZONE_DESCRIPTOR_BYTES,
  type ZoneDescriptor,
} from "./scsi/zbc.js";

// ATA: registers and FISes

export { ataPageIsIntact, sealAtaPage } from "./ata/checksum.js";
export {
  ATA_PAGE_BYTES,
  AtaCommand,
  AtaError,
  AtaFeature,
  AtaStatus,
  AtaTransferMode,
  AtaUncorrectable,
  ataCommandName,
  SataFeature,
} from "./ata/commands.js";
export {
  AtaControl,
  AtaDevice,
  AtaSignature,
  dataFisPayload,
  dmaSetupTag,
  FisBytes,
  FisType,
  fisCommand,
  fisControl,
  fisCount,
  fisDevice,
  fisError,
  fisFeatures,
  fisInterrupt,
  fisIsCommand,
  fisLba,
  fisLba28,
  fisSectors28,
  fisSectors48,
  fisSignature,
  fisStatus,
  fisType,
  ncqFua,
  ncqSectors,
  ncqTag,
  pioEndRegisters,
  pioSetupBytes,
  pioSetupEndStatus,
  pioSetupIsDataIn,
  sdbActive,
  setFisCount,
  setFisDevice,
  setFisFeatures,
  setFisLba,
  setFisLba28,
  setFisSignature,
  setNcqTag,
  writeCommandFis,
  writeControlFis,
  writeDataFisHeader,
  writeDmaSetupFis,
  writeLba28Fis,
  writeLba48Fis,
  writeNcqFis,
  writePioSetupFis,
  writeSetDeviceBitsFis,
  writeSignatureFis,
  writeStatusFis,
} from "./ata/fis.js";
export { ataChangesSectors } from "./ata/write-protection.js";

// ATA: IDENTIFY data

export {
  AtaFastestMode,
  type AtaFlag,
  type AtaIdentity,
  buildIdentifyDevice,
  identifyDeviceIsIntact,
  identifySaysLocked,
  identifySaysZonesAreOptional,
  parseIdentifyDevice,
  parseIdentifyStrings,
  patchIdentifyDevice,
} from "./ata/identify.js";
export {
  type AtaZonedInformation,
  buildIdentifyLog,
  IdentifyLog,
  identifyLogPages,
  parseZonedInformation,
} from "./ata/identify-log.js";

// ATA: logs and health

export {
  AtaLog,
  buildLogDirectory,
  buildNcqErrorLog,
  logDirectoryPages,
  type NcqError,
  parseNcqErrorLog,
  parseReadLogFis,
  writeReadLogFis,
} from "./ata/logs.js";
export { parsePositioningRanges } from "./ata/positioning-log.js";
export {
  ataTemperatureByte,
  buildSctCommand,
  buildSctStatus,
  buildTemperatureHistory,
  parseSctCommand,
  SctAction,
  type SctCommand,
  SctDeviceState,
  SctFunction,
  SctOutcome,
  SctSelector,
  type SctStatus,
  SctWriteCache,
  sctStatusCelsius,
  setSctAnswer,
  type TemperatureLimits,
} from "./ata/sct.js";
export {
  buildSelectiveLog,
  parseSelectiveLog,
  type SelectiveProgress,
  type SelectiveRequest,
} from "./ata/selective-log.js";
export {
  buildSmartData,
  buildSmartThresholds,
  MAX_SMART_ATTRIBUTES,
  parseSmartAttributes,
  parseSmartFis,
  parseSmartSelfTest,
  type SmartActivity,
  type SmartAttribute,
  SmartCollection,
  SmartFeature,
  SmartKey,
  SmartRoutine,
  SmartSwitch,
  setSmartKey,
  smartKey,
  writeSmartFis,
} from "./ata/smart.js";
export {
  type AtaErrorEntry,
  type AtaSelfTestEntry,
  AtaSelfTestStatus,
  buildExtendedErrorLog,
  buildSelfTestLog,
  buildSummaryErrorLog,
  ExtendedErrorLog,
  parseSelfTestLog,
} from "./ata/smart-logs.js";

// ATA: the other feature sets

export { AtaMicrocodeMode, type AtaMicrocodeRequest, parseMicrocodeFis, writeMicrocodeFis } from "./ata/microcode.js";
export {
  type AtaPacketIdentity,
  buildIdentifyPacketDevice,
  hasPacketSignature,
  identifySaysPacketDevice,
  packetUsesDma,
  parseIdentifyPacketDevice,
  writePacketCommandFis,
} from "./ata/packet.js";
export { AtaPowerMode, writeIdleUnloadFis } from "./ata/power.js";
export {
  AtaSanitize,
  AtaSanitizeError,
  type AtaSanitizeRequest,
  type AtaSanitizeStatus,
  parseSanitizeFis,
  parseSanitizeStatus,
  sanitizeErrorReason,
  setSanitizeStatus,
  writeSanitizeFis,
} from "./ata/sanitize.js";
export {
  type AtaPassword,
  type AtaTrustedRequest,
  buildAtaPassword,
  parseAtaPassword,
  parseTrustedFis,
  writeTrustedFis,
} from "./ata/security.js";
export { DSM_TRIM, parseTrimRanges, setTrimRange, TrimRange } from "./ata/trim.js";
export {
  buildZacReport,
  parseReportZonesFis,
  parseZacReport,
  parseZoneActionFis,
  writeReportZonesFis,
  writeZoneActionFis,
  ZacAction,
  ZacCondition,
  type ZacReport,
  type ZacReportRequest,
  type ZacZone,
  type ZacZoneRequest,
  ZacZoneType,
  zacReportCapacity,
  zacReportedConditions,
} from "./ata/zac.js";

// SAS: addresses, IDENTIFY frames and SSP

export {
  getSasAddress,
  NO_SAS_ADDRESS,
  sasAddressBytes,
  sasAddressHigh,
  sasAddressLow,
  sasAddressOf,
  setSasAddress,
} from "./sas/address.js";
export {
  buildIdentifyFrame,
  IDENTIFY_FRAME_BYTES,
  type IdentifyFrame,
  parseIdentifyFrame,
  SasDeviceType,
  SasProtocol,
} from "./sas/identify-frame.js";
export {
  buildSspResponse,
  buildSspTask,
  buildSspTaskResponse,
  parseSspResponse,
  parseSspTask,
  SSP_CDB_OFFSET,
  SSP_COMMAND_BYTES,
  SSP_MAX_CDB_BYTES,
  SSP_RESPONSE_HEADER_BYTES,
  SSP_TASK_BYTES,
  type SspResponse,
  sspCdbBytes,
  sspIsLunZero,
  sspResponseIsGood,
  TaskFunction,
  TaskResponse,
  writeSspCommand,
} from "./sas/ssp.js";

// SAS: expanders

export {
  answerSmp,
  buildManufacturerReport,
  buildPhyErrorLog,
  buildPhySataReport,
  buildReportGeneral,
  buildRouteReport,
  buildSmpRequest,
  type ExpanderGeneral,
  type Manufacturer,
  PHY_ERROR_COUNTERS,
  type PhyErrors,
  PhyOperation,
  parseManufacturerReport,
  parseReportGeneral,
  parseSmpRequest,
  type ReceivedSmpRequest,
  SMP_MAX_FRAME_BYTES,
  SmpFunction,
  type SmpRequest,
  SmpResult,
  smpRateCode,
  smpRateOf,
  smpResult,
  trimSmpResponse,
} from "./sas/smp.js";
export {
  answerDiscoverList,
  buildDiscover,
  isExpanderType,
  PhyCondition,
  type PhyDescription,
  type PhyReport,
  parseDiscover,
  type Routing,
} from "./sas/smp-discover.js";
