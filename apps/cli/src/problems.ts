import type { LabOptions } from "@scil/lab";

/** Has a lab say on standard error what a user should hear of, such as a disk that went offline. */
export const SHOW_PROBLEMS: LabOptions = {
  logKinds: ["problem"],
  onLog: ({ subject, text }) => console.error(`scil: ${subject}: ${text}`),
};
