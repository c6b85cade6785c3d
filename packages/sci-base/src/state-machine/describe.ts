/** What `describeStates` reads of a state set. Every StateSet is one, whatever its owner and events. */
export interface StateSetOutline {
  readonly name: string;
  readonly initial: string;
  readonly states: Readonly<
    Record<
      string,
      { readonly to?: Readonly<Record<string, string | undefined>>; readonly subs?: readonly StateSetOutline[] }
    >
  >;
}

/** The shape of one state machine, without its behaviour. */
export interface MachineDescription {
  readonly name: string;
  /** For a sub-state machine: its outer machine, and the state of it in which it runs. */
  readonly runsIn?: { readonly machine: string; readonly state: string };
  readonly initial: string;
  readonly states: readonly string[];
  /** A `to` that is not among `states` is a state of the outer machine. */
  readonly transitions: readonly { readonly from: string; readonly to: string; readonly cause: string }[];
}

/** Describes a state set, and after it each of its sub-state machines. */
export function describeStates(set: StateSetOutline): MachineDescription[] {
  const subMachines = Object.entries(set.states).flatMap(([state, { subs = [] }]) =>
    subs.map((sub) => ({ ...describeOne(sub), runsIn: { machine: set.name, state } })),
  );
  return [describeOne(set), ...subMachines];
}

function describeOne({ name, initial, states }: StateSetOutline): MachineDescription {
  const transitions = Object.entries(states).flatMap(([from, state]) =>
    Object.entries(state.to ?? {}).map(([to, cause = ""]) => ({ from, to, cause })),
  );
  return { name, initial, states: Object.keys(states), transitions };
}
