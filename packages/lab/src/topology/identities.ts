import type { SasAddress } from "@scil/sas-wire";

/** NAA 5, then a company number and a digit that keep devices apart from the controllers. */
const ADDRESS_PREFIX = "5fc1101";
const ID_DIGITS = 7;
const ID_COUNT = 16 ** ID_DIGITS;

export interface Identity {
  /** A SAS device's address, or a SATA disk's world wide name. Its last byte is 0, to leave room for ports. */
  readonly address: SasAddress;
  readonly serial: string;
}

/** Derives identities from names, so that a disk keeps its own when others are added or it moves to another phy. */
export class Identities {
  private readonly taken = new Set<number>();

  issue(name: string): Identity {
    let id = fnv1a(name) % ID_COUNT;
    while (this.taken.has(id)) id = (id + 1) % ID_COUNT;
    this.taken.add(id);
    const digits = id.toString(16).padStart(ID_DIGITS, "0");
    return { address: `${ADDRESS_PREFIX}${digits}00`, serial: `SCIL${digits.toUpperCase()}` };
  }
}

function fnv1a(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash >>> 0;
}
