/** The end of a command's help. Each example works as typed, in an empty folder. */
export function examples(...commands: string[]): string {
  return `\nExample:\n${commands.map((command) => `  $ ${command}`).join("\n")}`;
}
