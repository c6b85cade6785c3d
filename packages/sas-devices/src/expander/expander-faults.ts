import { answerSmp, PHY_ERROR_COUNTERS, type PhyErrors, SmpResult } from "@scil/sas-wire";
import type { Timer } from "@scil/sci-base";
import type { Recurrence } from "../faults/disk-fault.js";
import { Rules } from "../faults/rule.js";
import type { ExpanderPhy } from "./expander-phy.js";
import type { Fabric } from "./fabric.js";

type SmpFault = Extract<ExpanderFault, { kind: `smp-${string}` }>;

/** Something that can be made to go wrong with an expander. */
export type ExpanderFault =
  | (Recurrence & { readonly kind: "smp-busy" | "smp-silent" | "smp-malformed" })
  | { readonly kind: "vacant-phy"; readonly phy: number }
  | { readonly kind: "stale-address" }
  | ({ readonly kind: "phy-errors"; readonly phy: number } & {
      readonly [Counter in keyof PhyErrors]?: number | undefined;
    })
  | { readonly kind: "broadcast-storm"; readonly ms?: number | undefined };

const STORM_INTERVAL_MS = 1;
const DEFAULT_STORM_MS = 1000;

export class ExpanderFaults {
  /** Whether an empty phy goes on reporting the address that it last had. */
  showsStaleAddresses = false;
  private readonly rules: Rules<SmpFault>;
  private readonly storm: Timer;
  private stormEndMs = 0;

  constructor(private readonly fabric: Fabric) {
    const { clock, random } = fabric.options;
    this.rules = new Rules(random);
    this.storm = clock.timer(() => {
      fabric.broadcast(undefined);
      if (clock.nowMs < this.stormEndMs) this.storm.start(STORM_INTERVAL_MS);
    });
  }

  inject(fault: ExpanderFault): void {
    switch (fault.kind) {
      case "vacant-phy":
        this.setVacant(this.phy(fault.phy), true);
        break;
      case "stale-address":
        this.showsStaleAddresses = true;
        break;
      case "phy-errors":
        for (const counter of PHY_ERROR_COUNTERS) this.phy(fault.phy).errors[counter] += fault[counter] ?? 0;
        break;
      case "broadcast-storm":
        this.stormEndMs = this.fabric.options.clock.nowMs + (fault.ms ?? DEFAULT_STORM_MS);
        this.storm.start(STORM_INTERVAL_MS);
        break;
      default:
        this.rules.add(fault);
    }
  }

  clear(): void {
    this.rules.clear();
    this.storm.stop();
    this.showsStaleAddresses = false;
    for (const phy of this.fabric.phys) this.setVacant(phy, false);
  }

  /** Gives the answer to an SMP request, or what a fault makes of it. */
  interfere(request: Uint8Array, answer: () => Uint8Array): Uint8Array | undefined {
    const [fault] = this.rules.isEmpty ? [] : this.rules.strike(() => true);
    if (!fault) return answer();
    const { log, name, random } = this.fabric.options;
    log.write("fault", name, `${fault.kind} strikes`);
    if (fault.kind === "smp-silent") return undefined;
    const busy = answerSmp(request, SmpResult.BUSY);
    if (fault.kind === "smp-busy") return busy;
    // Cut short, of the wrong frame type, or the answer to another function.
    return random.pick([
      busy.subarray(0, 2),
      busy.map((byte) => ~byte),
      Uint8Array.of(busy[0] ?? 0, ~(busy[1] ?? 0), 0, 0),
    ]);
  }

  private setVacant(phy: ExpanderPhy, vacant: boolean): void {
    if (phy.vacant === vacant) return;
    phy.vacant = vacant;
    phy.changed();
  }

  private phy(index: number): ExpanderPhy {
    const phy = this.fabric.phys[index];
    if (!phy) throw new RangeError(`there is no phy ${index}; the last is ${this.fabric.phys.length - 1}`);
    return phy;
  }
}
