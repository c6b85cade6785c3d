import type { ControllerConfiguration, Platform } from "@scil/scic-core";
import { Controller } from "./controller/controller.js";
import type { FrameworkUser } from "./user.js";

const MAX_CONTROLLERS = 2;

/** The framework for one C600 PCI function, which has one controller or two. */
export class Library {
  readonly controllers: readonly Controller[];

  /** Makes one controller for each configuration. Throws a RangeError for a bad one. */
  constructor(platform: Platform, configurations: readonly ControllerConfiguration[], user: FrameworkUser) {
    if (configurations.length < 1 || configurations.length > MAX_CONTROLLERS) {
      throw new RangeError(`a C600 has 1 or ${MAX_CONTROLLERS} controllers, not ${configurations.length}`);
    }
    this.controllers = configurations.map(
      (configuration, index) => new Controller(platform, index, configuration, user),
    );
  }
}
