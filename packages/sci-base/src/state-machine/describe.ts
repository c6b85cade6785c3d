interface DeclaredSet {
  readonly name: string;
  readonly initial: string;
  readonly states: Readonly<
    Record<
      string,
      { readonly to?: Readonly<Record<string, string | undefined>>; readonly subs?: readonly DeclaredSet[] }
    >
  >;
}

/** The shape of one state machine, without its behaviour. */
export interface MachineDescription {
  readonly name: string;
  readonly initial: string;
  readonly states: readonly string[];
  readonly transitions: readonly { readonly from: string; readonly to: string; readonly cause: string }[];
}

/** Describes a state set, and after it each of its sub-state machines. */
export function describeStates({ name, initial, states }: DeclaredSet): MachineDescription[] {
  const transitions = Object.entries(states).flatMap(([from, state]) =>
    Object.entries(state.to ?? {}).map(([to, cause = ""]) => ({ from, to, cause })),
  );
  const subs = Object.values(states).flatMap((state) => state.subs ?? []);
  return [{ name, initial, states: Object.keys(states), transitions }, ...subs.flatMap(describeStates)];
}
