import type { StateChange } from "@scil/sci-base";
import { describeMachines } from "@scil/scif-sas";

/** As the log words it. */
function transitionName({ machine, from, to }: Omit<StateChange, "subject">): string {
  return `${machine}: ${from ?? "start"} -> ${to}`;
}

/** Which of the declared states and transitions of the core and the framework a soak has reached. */
export interface Coverage {
  readonly states: { readonly declared: number; readonly missed: readonly string[] };
  readonly transitions: { readonly declared: number; readonly missed: readonly string[] };
}

/** `reached` is the union of the seeds' `transitions`. */
export function coverageOf(reached: ReadonlySet<string>): Coverage {
  const machines = describeMachines();
  const visited = new Set(
    [...reached].flatMap((name) => {
      const [, machine, from, to] = /^(.*): (\w+) -> (\w+)$/.exec(name) ?? [];
      return [`${machine}: ${from}`, `${machine}: ${to}`];
    }),
  );
  const measure = (declared: string[], seen: ReadonlySet<string>): Coverage["states"] => ({
    declared: new Set(declared).size,
    missed: [...new Set(declared)].filter((name) => !seen.has(name)),
  });
  return {
    states: measure(
      machines.flatMap(({ name, states }) => states.map((state) => `${name}: ${state}`)),
      visited,
    ),
    transitions: measure(
      machines.flatMap(({ name, transitions }) =>
        transitions.map((edge) => transitionName({ machine: name, ...edge })),
      ),
      reached,
    ),
  };
}
