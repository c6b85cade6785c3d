import { StateMachine, type Timer } from "@scil/sci-base";
import type { RemoteDevice } from "../remote-device/remote-device.js";
import type { SmpActivity } from "../smp/activity.js";
import { type DiscoveryEvents, type DiscoveryState, discoveryStates } from "./discovery-states.js";
import type { Domain } from "./domain.js";
import { Survey } from "./survey.js";

/** Walks a domain's expanders one at a time, and then makes its list of devices match what they showed. */
export class Discovery {
  readonly name: string;
  readonly machine: StateMachine<Discovery, DiscoveryState, DiscoveryEvents>;
  /** Runs while something needs another look that no broadcast may ask for. */
  readonly followUp: Timer;
  survey: Survey;
  activity: SmpActivity | undefined = undefined;
  /** How many of the survey's expanders have been taken. */
  walked = 0;
  /** The ancestors of the current expander whose route tables are still to be checked, the nearest last. */
  toRoute: RemoteDevice[] = [];
  released = false;
  failed = false;
  failedRuns = 0;
  followUpMs = Number.POSITIVE_INFINITY;
  /** What was last reported of the domain as a whole, so that each run does not say it again. */
  private readonly reported = new Map<string, number>();

  constructor(readonly domain: Domain) {
    const { clock, log } = domain.controller.platform;
    this.name = domain.name;
    this.machine = new StateMachine<Discovery, DiscoveryState, DiscoveryEvents>(discoveryStates, this, log);
    this.followUp = clock.timer(() => domain.machine.on.portChanged(domain));
    this.survey = new Survey(domain);
  }

  get current(): RemoteDevice | undefined {
    return this.survey.expanders[this.walked - 1];
  }

  cancel(): void {
    this.followUp.stop();
    this.machine.on.cancel(this);
  }

  reportShortage(count: number, cause: string): void {
    const text = `${count === 1 ? "1 device is" : `${count} devices are`} left out: ${cause}`;
    if (count > 0 && this.reported.get(cause) !== count)
      this.domain.controller.platform.log.write("problem", this.name, text);
    this.reported.set(cause, count);
  }
}
