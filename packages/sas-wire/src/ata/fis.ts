/**
 * Frame Information Structures (SATA 3.1, 10.3), read and written in place. The Register FISes and the PIO Setup FIS
 * keep the LBA, Device and Count registers at the same offsets, so one accessor serves all three.
 */
import { getByte, getLe16, getLe32, setLe16, setLe32 } from "../bytes.js";
import { AtaStatus } from "./commands.js";

/** The first byte of a FIS. */
export const FisType = {
  REGISTER_H2D: 0x27,
  REGISTER_D2H: 0x34,
  DMA_ACTIVATE: 0x39,
  DMA_SETUP: 0x41,
  DATA: 0x46,
  BIST_ACTIVATE: 0x58,
  PIO_SETUP: 0x5f,
  SET_DEVICE_BITS: 0xa1,
} as const;

/** Sizes in bytes. A Data FIS is its header and up to MAX_DATA of payload. */
export const FisBytes = {
  REGISTER: 20,
  PIO_SETUP: 20,
  DMA_SETUP: 28,
  DMA_ACTIVATE: 4,
  SET_DEVICE_BITS: 8,
  DATA_HEADER: 4,
  MAX_DATA: 8192,
} as const;

/** Bits of the Device register. FUA is for queued commands only. */
export const AtaDevice = { LBA: 0x40, FUA: 0x80 } as const;

/** Bits of the Device Control register. */
export const AtaControl = { NIEN: 0x02, SRST: 0x04 } as const;

/** LBA high, mid and low and Count, as a device reports them after a reset. */
export const AtaSignature = {
  DISK: 0x00000101,
  PACKET: 0xeb140101,
  HOST_MANAGED_ZONED: 0xabcd0101,
  PORT_MULTIPLIER: 0x96690101,
} as const;

const IS_COMMAND = 0x80;
const INTERRUPT = 0x40;
const TO_HOST = 0x20;
const DIAGNOSTICS_PASSED = 0x01;
const LBA_HALF = 2 ** 24;

/** Zeroes the first `length` bytes and sets the type. A loop, because `fill` costs more than it saves on so few. */
function begin(fis: Uint8Array, length: number, type: number, flags: number): void {
  fis[0] = type;
  fis[1] = flags;
  for (let at = 2; at < length; at++) fis[at] = 0;
}

function getLe24(fis: Uint8Array, at: number): number {
  return getLe16(fis, at) | (getByte(fis, at + 2) << 16);
}

function setLe24(fis: Uint8Array, at: number, value: number): void {
  fis[at] = value;
  fis[at + 1] = value >>> 8;
  fis[at + 2] = value >>> 16;
}

/** One of FisType. */
export function fisType(fis: Uint8Array): number {
  return getByte(fis, 0);
}

/** The 48-bit LBA. */
export function fisLba(fis: Uint8Array): number {
  return getLe24(fis, 4) + getLe24(fis, 8) * LBA_HALF;
}

/** Sets the 48-bit LBA. */
export function setFisLba(fis: Uint8Array, lba: number): void {
  const high = Math.floor(lba / LBA_HALF);
  setLe24(fis, 4, lba - high * LBA_HALF);
  setLe24(fis, 8, high);
}

/** The LBA of a 28-bit command, whose top four bits are in the Device register. */
export function fisLba28(fis: Uint8Array): number {
  return getLe24(fis, 4) + (fisDevice(fis) & 0x0f) * LBA_HALF;
}

/** Sets the LBA of a 28-bit command, and the Device register with it. */
export function setFisLba28(fis: Uint8Array, lba: number): void {
  setFisLba(fis, lba % LBA_HALF);
  setFisDevice(fis, AtaDevice.LBA | (Math.floor(lba / LBA_HALF) & 0x0f));
}

/** The Device register. */
export function fisDevice(fis: Uint8Array): number {
  return getByte(fis, 7);
}

/** Sets the Device register. */
export function setFisDevice(fis: Uint8Array, device: number): void {
  fis[7] = device;
}

/** The 16-bit Count register. */
export function fisCount(fis: Uint8Array): number {
  return getLe16(fis, 12);
}

/** Sets the Count register; 65,536 becomes 0, as the standard wants. */
export function setFisCount(fis: Uint8Array, count: number): void {
  setLe16(fis, 12, count & 0xffff);
}

/** Copies the LBA, Device and Count registers. Log 10h keeps them at the same offsets as a FIS. */
export function copyAddressRegisters(from: Uint8Array, to: Uint8Array): void {
  setFisLba(to, fisLba(from));
  setFisDevice(to, fisDevice(from));
  setFisCount(to, fisCount(from));
}

// Register, host to device

/** Makes `fis` a command with every other register zero. */
export function writeCommandFis(fis: Uint8Array, command: number): void {
  begin(fis, FisBytes.REGISTER, FisType.REGISTER_H2D, IS_COMMAND);
  fis[2] = command;
}

/** Makes `fis` a 48-bit command on `sectors` sectors (1 to 65,536) from `lba`. */
export function writeLba48Fis(fis: Uint8Array, command: number, lba: number, sectors: number): void {
  writeCommandFis(fis, command);
  setFisLba(fis, lba);
  setFisDevice(fis, AtaDevice.LBA);
  setFisCount(fis, sectors);
}

/** Makes `fis` a 28-bit command on `sectors` sectors (1 to 256) from `lba`. */
export function writeLba28Fis(fis: Uint8Array, command: number, lba: number, sectors: number): void {
  writeCommandFis(fis, command);
  setFisLba28(fis, lba);
  setFisCount(fis, sectors & 0xff);
}

/** Makes `fis` a READ or WRITE FPDMA QUEUED with tag 0. */
export function writeNcqFis(fis: Uint8Array, command: number, lba: number, sectors: number, fua: boolean): void {
  writeCommandFis(fis, command);
  setFisLba(fis, lba);
  setFisDevice(fis, fua ? AtaDevice.LBA | AtaDevice.FUA : AtaDevice.LBA);
  setFisFeatures(fis, sectors);
}

/** Makes `fis` a write of the Device Control register. A soft reset is one with SRST, then one without. */
export function writeControlFis(fis: Uint8Array, control: number): void {
  begin(fis, FisBytes.REGISTER, FisType.REGISTER_H2D, 0);
  fis[15] = control;
}

/** Whether the FIS writes the Command register, and not Device Control. */
export function fisIsCommand(h2d: Uint8Array): boolean {
  return (getByte(h2d, 1) & IS_COMMAND) !== 0;
}

/** One of AtaCommand. */
export function fisCommand(h2d: Uint8Array): number {
  return getByte(h2d, 2);
}

/** The Device Control register. */
export function fisControl(h2d: Uint8Array): number {
  return getByte(h2d, 15);
}

/** The 16-bit Features register. */
export function fisFeatures(h2d: Uint8Array): number {
  return getByte(h2d, 3) | (getByte(h2d, 11) << 8);
}

/** Sets the 16-bit Features register. */
export function setFisFeatures(h2d: Uint8Array, features: number): void {
  h2d[3] = features;
  h2d[11] = features >>> 8;
}

/** How many sectors a 28-bit command asks for. */
export function fisSectors28(h2d: Uint8Array): number {
  return getByte(h2d, 12) || 0x100;
}

/** How many sectors a 48-bit command asks for. */
export function fisSectors48(h2d: Uint8Array): number {
  return fisCount(h2d) || 0x10000;
}

/** How many sectors a queued command asks for. */
export function ncqSectors(h2d: Uint8Array): number {
  return fisFeatures(h2d) || 0x10000;
}

/** The tag of a queued command, 0 to 31. */
export function ncqTag(h2d: Uint8Array): number {
  return getByte(h2d, 12) >>> 3;
}

/** Sets the tag of a queued command. */
export function setNcqTag(h2d: Uint8Array, tag: number): void {
  h2d[12] = (getByte(h2d, 12) & 0x07) | (tag << 3);
}

/** Whether a queued command forces unit access. */
export function ncqFua(h2d: Uint8Array): boolean {
  return (fisDevice(h2d) & AtaDevice.FUA) !== 0;
}

// Register, device to host

/** Makes `fis` a Register FIS to the host with every other register zero. */
export function writeStatusFis(fis: Uint8Array, status: number, error: number, interrupt = true): void {
  begin(fis, FisBytes.REGISTER, FisType.REGISTER_D2H, interrupt ? INTERRUPT : 0);
  fis[2] = status;
  fis[3] = error;
}

/** Makes `fis` what a device sends after a reset. A packet device leaves DRDY clear, so that old hosts ignore it. */
export function writeSignatureFis(fis: Uint8Array, signature: number, interrupt = false): void {
  const status = signature === AtaSignature.PACKET ? 0 : AtaStatus.DRDY | AtaStatus.DSC;
  writeStatusFis(fis, status, DIAGNOSTICS_PASSED, interrupt);
  setFisSignature(fis, signature);
}

/** Puts one of AtaSignature in the LBA and Count registers. */
export function setFisSignature(d2h: Uint8Array, signature: number): void {
  setFisLba(d2h, signature >>> 8);
  setFisCount(d2h, signature & 0xff);
}

/** What to compare with AtaSignature. */
export function fisSignature(d2h: Uint8Array): number {
  return getLe24(d2h, 4) * 0x100 + getByte(d2h, 12);
}

/** The Status register of a Register, PIO Setup or Set Device Bits FIS. */
export function fisStatus(fis: Uint8Array): number {
  return getByte(fis, 2);
}

/** The Error register of the same three. */
export function fisError(fis: Uint8Array): number {
  return getByte(fis, 3);
}

/** Whether a FIS from the device asks for an interrupt. */
export function fisInterrupt(fis: Uint8Array): boolean {
  return (getByte(fis, 1) & INTERRUPT) !== 0;
}

// PIO Setup

/** Announces one Data FIS. The Status register becomes `endStatus` when that FIS has crossed. */
export function writePioSetupFis(
  fis: Uint8Array,
  dataIn: boolean,
  lengthBytes: number,
  endStatus: number,
  interrupt: boolean,
): void {
  begin(fis, FisBytes.PIO_SETUP, FisType.PIO_SETUP, (dataIn ? TO_HOST : 0) | (interrupt ? INTERRUPT : 0));
  fis[2] = AtaStatus.DRDY | AtaStatus.DSC | AtaStatus.DRQ;
  fis[15] = endStatus;
  setLe16(fis, 16, lengthBytes);
}

/** The payload bytes of the Data FIS that follows. */
export function pioSetupBytes(fis: Uint8Array): number {
  return getLe16(fis, 16);
}

/** The Status register after the Data FIS: BSY if the command goes on. */
export function pioSetupEndStatus(fis: Uint8Array): number {
  return getByte(fis, 15);
}

/** Whether the data goes to the host. */
export function pioSetupIsDataIn(fis: Uint8Array): boolean {
  return (getByte(fis, 1) & TO_HOST) !== 0;
}

/** The device's registers once the block that a PIO Setup FIS announces has crossed, as a Register FIS to the host. */
export function pioEndRegisters(setup: Uint8Array): Uint8Array {
  const registers = new Uint8Array(FisBytes.REGISTER);
  writeStatusFis(registers, pioSetupEndStatus(setup), fisError(setup));
  copyAddressRegisters(setup, registers);
  return registers;
}

// DMA Setup

/** Selects the queued command whose data comes next. */
export function writeDmaSetupFis(fis: Uint8Array, tag: number, dataIn: boolean, lengthBytes: number): void {
  begin(fis, FisBytes.DMA_SETUP, FisType.DMA_SETUP, dataIn ? TO_HOST : 0);
  fis[4] = tag;
  setLe32(fis, 20, lengthBytes);
}

/** The tag of the selected command. */
export function dmaSetupTag(fis: Uint8Array): number {
  return getByte(fis, 4) & 0x1f;
}

// Set Device Bits

/** Completes the queued commands whose bits are set in `active`, or reports an error. It cannot carry BSY or DRQ. */
export function writeSetDeviceBitsFis(fis: Uint8Array, status: number, error: number, active: number): void {
  fis[0] = FisType.SET_DEVICE_BITS;
  fis[1] = INTERRUPT;
  fis[2] = status & ~(AtaStatus.BSY | AtaStatus.DRQ);
  fis[3] = error;
  setLe32(fis, 4, active);
}

/** One bit for each tag that has completed, unsigned. */
export function sdbActive(fis: Uint8Array): number {
  return getLe32(fis, 4);
}

// Data

/** Makes `fis` a Data FIS, and leaves its payload as it is. */
export function writeDataFisHeader(fis: Uint8Array): void {
  begin(fis, FisBytes.DATA_HEADER, FisType.DATA, 0);
}

/** The payload of a Data FIS, in place. */
export function dataFisPayload(fis: Uint8Array): Uint8Array {
  return fis.subarray(FisBytes.DATA_HEADER);
}
