import type { Phy, SasAddress } from "@scil/sas-wire";
import type { Clock, Logger, Random } from "@scil/sci-base";
import { checkAddress } from "../disk/options.js";
import { TransportFaults } from "../faults/transport-faults.js";
import { SspTarget } from "../ssp/ssp-target.js";
import { type Bay, Fan, NORMAL_CELSIUS, PowerSupply, Slot, Thermometer } from "./elements.js";
import { SesUnit } from "./ses-unit.js";

/** What an enclosure processor is made from. */
export interface EnclosureOptions {
  readonly name: string;
  readonly clock: Clock;
  readonly log: Logger;
  readonly random: Random;
  readonly sasAddress: SasAddress;
  /** The address of the expander that the bays are wired to. */
  readonly expanderAddress: SasAddress;
  readonly bays: readonly Bay[];
  /** Whether element indexes count the overall element, as some enclosures' do. */
  readonly eiioe?: boolean | undefined;
}

/** Something that can be made to go wrong with an enclosure. `index` picks the part, and is 0 by default. */
export type EnclosureFault =
  | { readonly kind: "fan-failure" | "supply-failure"; readonly index?: number | undefined }
  | { readonly kind: "temperature"; readonly celsius: number; readonly index?: number | undefined };

const ElementType = { POWER_SUPPLY: 0x02, COOLING: 0x03, TEMPERATURE_SENSOR: 0x04, ARRAY_DEVICE_SLOT: 0x17 } as const;

/** An SES device with slots, two power supplies, four fans and two thermometers. Plug its phy into an expander's. */
export class Enclosure {
  readonly name: string;
  readonly phy: Phy;
  private readonly slots: readonly Slot[];
  private readonly supplies = [new PowerSupply(), new PowerSupply()];
  private readonly fans = [new Fan(), new Fan(), new Fan(), new Fan()];
  private readonly thermometers = [new Thermometer(), new Thermometer()];

  constructor(options: EnclosureOptions) {
    const { name, clock, log, eiioe = false } = options;
    const address = checkAddress(name, "sasAddress", options.sasAddress);
    this.name = name;
    this.slots = options.bays.map((bay) => new Slot(bay));
    const groups = [
      { type: ElementType.ARRAY_DEVICE_SLOT, label: "Slot", elements: this.slots },
      { type: ElementType.POWER_SUPPLY, label: "Power supply", elements: this.supplies },
      { type: ElementType.COOLING, label: "Fan", elements: this.fans },
      { type: ElementType.TEMPERATURE_SENSOR, label: "Temperature", elements: this.thermometers },
    ];
    const unit = new SesUnit(
      { address: options.expanderAddress, product: "ENCLOSURE", slots: this.slots, groups, eiioe },
      address,
    );
    this.phy = new SspTarget(unit, {
      name,
      clock,
      log,
      maxRate: 6,
      latencyMs: 0,
      faults: new TransportFaults(options),
    }).addPort(address).phy;
  }

  /** What someone who stands in front of the slot would see. */
  lights(slot: number): { locate: boolean; fault: boolean } | undefined {
    return this.slots[slot]?.lights;
  }

  /** Throws a RangeError for a part that the enclosure does not have. */
  inject(fault: EnclosureFault): void {
    if (fault.kind === "temperature") part(this.thermometers, fault.index).celsius = fault.celsius;
    else part<Fan | PowerSupply>(fault.kind === "fan-failure" ? this.fans : this.supplies, fault.index).failed = true;
  }

  /** Takes every fault away. */
  clear(): void {
    for (const broken of [...this.fans, ...this.supplies]) broken.failed = false;
    for (const thermometer of this.thermometers) thermometer.celsius = NORMAL_CELSIUS;
  }
}

function part<Part>(parts: readonly Part[], index = 0): Part {
  const found = parts[index];
  if (!found) throw new RangeError(`index is from 0 to ${parts.length - 1}, not ${index}`);
  return found;
}
