import type { ControllerState, StateSet, Status } from "@scil/sci-base";
import type { Controller } from "./controller.js";

export interface ControllerEvents {
  reset(controller: Controller): Status;
  initialize(controller: Controller): Status;
  start(controller: Controller): Status;
  stop(controller: Controller): Status;
  domainStopped(controller: Controller): void;
  coreStarted(controller: Controller): void;
  coreStopped(controller: Controller): void;
  coreFailed(controller: Controller): void;
}

const reset = (controller: Controller): Status => controller.machine.go("RESETTING");
const stop = (controller: Controller): Status => controller.machine.go("STOPPING");
const coreFailed = (controller: Controller): Status => controller.machine.go("FAILED");

function stopCoreAfterDomains(controller: Controller): void {
  if (controller.domains.every((domain) => domain.machine.state === "STOPPED")) controller.core.stop();
}

export const controllerStates: StateSet<Controller, ControllerState, ControllerEvents> = {
  name: "controller",
  initial: "INITIAL",
  states: {
    INITIAL: { to: { RESETTING: "reset" }, on: { reset } },
    RESETTING: {
      to: { RESET: "the core is reset" },
      enter(controller): void {
        for (const domain of controller.domains) domain.cancelActivities();
        controller.core.reset();
        for (const domain of controller.domains) domain.machine.on.stop(domain);
        if (!controller.keepsDevices) for (const domain of controller.domains) domain.removeDevices();
        controller.machine.go("RESET");
      },
    },
    RESET: {
      to: { INITIALIZING: "initialize" },
      on: {
        reset: (): Status => "SUCCESS",
        initialize(controller): Status {
          controller.machine.go("INITIALIZING");
          return controller.core.state === "INITIALIZED" ? "SUCCESS" : "FAILURE";
        },
      },
    },
    INITIALIZING: {
      to: { INITIALIZED: "the core is initialized", FAILED: "the core failed" },
      enter(controller): void {
        if (controller.core.initialize() !== "SUCCESS") return;
        controller.providePools();
        controller.machine.go("INITIALIZED");
      },
      on: { coreFailed },
    },
    INITIALIZED: {
      to: { STARTING: "start", RESETTING: "reset" },
      on: { reset, start: (controller) => controller.machine.go("STARTING") },
    },
    STARTING: {
      to: { READY: "the core has started", STOPPING: "stop", RESETTING: "reset", FAILED: "the core failed" },
      enter(controller): void {
        for (const domain of controller.domains) domain.machine.on.start(domain);
        controller.core.start();
      },
      on: { reset, stop, coreFailed, coreStarted: (controller) => controller.machine.go("READY") },
    },
    READY: {
      to: { STOPPING: "stop", RESETTING: "reset", FAILED: "the core failed" },
      enter(controller): void {
        controller.keepsDevices = false;
        for (const domain of controller.domains) if (!domain.port.attached) domain.removeDevices();
        controller.user.controllerStarted?.(controller);
      },
      on: { reset, stop, coreFailed },
    },
    STOPPING: {
      to: { STOPPED: "the core has stopped", RESETTING: "reset", FAILED: "the core failed" },
      enter(controller): void {
        for (const domain of controller.domains) domain.machine.on.stop(domain);
        stopCoreAfterDomains(controller);
      },
      on: {
        reset,
        coreFailed,
        domainStopped: stopCoreAfterDomains,
        coreStopped: (controller) => controller.machine.go("STOPPED"),
      },
    },
    STOPPED: {
      to: { RESETTING: "reset" },
      enter(controller): void {
        if (controller.keepsDevices) controller.core.reset();
        controller.user.controllerStopped?.(controller);
      },
      on: { reset },
    },
    FAILED: {
      to: { RESETTING: "reset" },
      enter(controller): void {
        controller.user.controllerFailed(
          controller,
          controller.machine.previous === "INITIALIZING" ? "initializing" : "running",
        );
      },
      on: { reset },
    },
  },
};
