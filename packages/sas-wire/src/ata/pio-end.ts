import {
  FisBytes,
  fisCount,
  fisDevice,
  fisError,
  fisLba,
  pioSetupEndStatus,
  setFisCount,
  setFisDevice,
  setFisLba,
  writeStatusFis,
} from "./fis.js";

/** The device's registers once the block that a PIO Setup FIS announces has crossed, as a Register FIS to the host. */
export function pioEndRegisters(setup: Uint8Array): Uint8Array {
  const registers = new Uint8Array(FisBytes.REGISTER);
  writeStatusFis(registers, pioSetupEndStatus(setup), fisError(setup));
  setFisLba(registers, fisLba(setup));
  setFisDevice(registers, fisDevice(setup));
  setFisCount(registers, fisCount(setup));
  return registers;
}
