/** What each ttyS of the guest is for. guest/init and the kernel's command line use the same numbers. */
export const SerialPort = {
  /** Requests go in, and a command's standard error comes out. */
  AGENT: 0,
  /** A shell's terminal, or a command's standard output. */
  TERMINAL: 1,
  KERNEL_LOG: 2,
} as const;
export type SerialPort = (typeof SerialPort)[keyof typeof SerialPort];
