import { FisType, fisType } from "@scil/sas-wire";
import { onceSent } from "./outcome.js";
import { type DmaStep, dmaSteps, endOnRegisters, post, type Steps } from "./stp-states.js";

export type PacketStep = "AWAIT_H2D_COMPLETION" | "AWAIT_PIO_SETUP" | "AWAIT_PACKET_COMPLETION" | DmaStep;

/** The PACKET command goes as a raw frame. When the device asks for the CDB, the task is posted again to carry it. */
export const packetSteps: Steps<PacketStep> = {
  name: "core STP packet request STARTED",
  when: ({ kind }) => kind === "packet",
  initial: "AWAIT_H2D_COMPLETION",
  states: {
    AWAIT_H2D_COMPLETION: {
      to: { AWAIT_PIO_SETUP: "the command is sent" },
      enter: post,
      on: { completion: onceSent((request) => request.machine.go("AWAIT_PIO_SETUP")) },
    },
    AWAIT_PIO_SETUP: {
      to: { AWAIT_TC_COMPLETION: "PIO Setup, with data to move", AWAIT_PACKET_COMPLETION: "PIO Setup, with none" },
      on: {
        frame(request, frame): void {
          if (frame.damaged || fisType(frame.bytes) !== FisType.PIO_SETUP) {
            endOnRegisters(request, frame);
            return;
          }
          request.context.writePacket(request, request.format);
          request.machine.go(request.data.length > 0 ? "AWAIT_TC_COMPLETION" : "AWAIT_PACKET_COMPLETION");
        },
      },
    },
    AWAIT_PACKET_COMPLETION: {
      to: { AWAIT_D2H_REG_FIS: "the CDB is sent" },
      enter: post,
      on: { completion: onceSent((request) => request.machine.go("AWAIT_D2H_REG_FIS")) },
    },
    ...dmaSteps.states,
  },
};
