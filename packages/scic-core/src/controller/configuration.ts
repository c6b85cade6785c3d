import type { LinkRate, SasAddress } from "@scil/sas-wire";

/** What a board's maker would put in the controller's OEM parameters. */
export interface ControllerConfiguration {
  /** The address that all four phys present. Its last digit should be 0: direct SATA disks are numbered after it. */
  readonly sasAddress: SasAddress;
  /** The fastest rate that its phys offer, in Gb/s. The default is 6. */
  readonly linkRate?: LinkRate | undefined;
  /** The phys of each port, by port number, for manual configuration. Without it, ports form as links come up. */
  readonly ports?: readonly (readonly number[])[] | undefined;
  /** How many disks may spin up in each half second: 1 (the default) to 4. */
  readonly spinUpGrants?: number | undefined;
}

/** The groups of phys that the silicon can join into each port. */
const LEGAL_PORTS: readonly (readonly string[])[] = [["0", "0,1", "0,1,2,3"], ["1"], ["2", "2,3"], ["3"]];

export function portMayHold(portIndex: number, phyIndex: number): boolean {
  return LEGAL_PORTS[portIndex]?.some((group) => group.includes(String(phyIndex))) ?? false;
}

/** Throws a RangeError that says what is wrong. */
export function checkConfiguration({ sasAddress, ports = [], spinUpGrants = 1 }: ControllerConfiguration): void {
  if (!/^[0-9a-f]{16}$/.test(sasAddress)) {
    throw new RangeError(`a SAS address is 16 lower-case hexadecimal digits, not "${sasAddress}"`);
  }
  if (![1, 2, 3, 4].includes(spinUpGrants)) throw new RangeError(`spinUpGrants is 1 to 4, not ${spinUpGrants}`);
  ports.forEach((phys, index) => {
    const legal = LEGAL_PORTS[index] ?? [];
    if (phys.length > 0 && !legal.includes(phys.toSorted().join())) {
      const choices = legal.map((group) => `[${group}]`).join(" or ") || "nothing";
      throw new RangeError(`port ${index} can hold ${choices}, not [${phys}]`);
    }
  });
  const shared = ports.flat().find((phy, index, all) => all.indexOf(phy) !== index);
  if (shared !== undefined) throw new RangeError(`phy ${shared} is in two ports`);
}
