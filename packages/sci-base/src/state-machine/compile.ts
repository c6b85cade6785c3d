import { invariant } from "../invariant.js";
import type { Status } from "../status.js";
import type { StateDeclaration, StateSet, SubStateSet } from "./declaration.js";

/** A declared state, linked to its targets, with a handler for every event of the machine. */
export interface StateNode<Owner, Events> {
  readonly name: string;
  readonly setName: string;
  readonly parent: StateNode<Owner, Events> | undefined;
  readonly enter: ((owner: Owner) => void) | undefined;
  readonly exit: ((owner: Owner) => void) | undefined;
  readonly handlers: Events;
  readonly targets: StateNode<Owner, Events>[];
  readonly subs: { when: ((owner: Owner) => boolean) | undefined; initial: StateNode<Owner, Events> }[];
}

type Declarations<Owner, Events> = Readonly<Record<string, StateDeclaration<Owner, string, Events>>>;
type Nodes<Owner, Events> = Map<string, StateNode<Owner, Events>>;

const refuse = (): Status => "INVALID_STATE";

/** Links a declaration into nodes, and returns the initial one. */
export function compile<Owner, Events>(set: StateSet<Owner, string, Events>): StateNode<Owner, Events> {
  const refusals = Object.fromEntries(eventNames(set).map((event) => [event, refuse]));
  // Every event has a key. All of a machine's tables so share one shape, which lets the engine inline the handlers.
  const outer = createNodes(set, refusals as Events, undefined);
  link(set.states, outer, outer);
  for (const [name, state] of Object.entries(set.states)) {
    const parent = find(outer, name);
    for (const sub of state.subs ?? []) {
      const inner = createNodes(sub, parent.handlers, parent);
      link(sub.states, inner, outer);
      parent.subs.push({ when: sub.when, initial: find(inner, sub.initial) });
    }
  }
  return find(outer, set.initial);
}

function eventNames<Owner, Events>(set: StateSet<Owner, string, Events>): string[] {
  return Object.values(set.states)
    .flatMap((state) => [state, ...(state.subs ?? []).flatMap((sub) => Object.values(sub.states))])
    .flatMap((state) => Object.keys(state.on ?? {}));
}

function createNodes<Owner, Events>(
  set: Pick<SubStateSet<Owner, string, string, Events>, "name" | "states">,
  inherited: Events,
  parent: StateNode<Owner, Events> | undefined,
): Nodes<Owner, Events> {
  const nodes: Nodes<Owner, Events> = new Map();
  for (const [name, { enter, exit, on }] of Object.entries(set.states)) {
    // Built key by key, because a spread would give each table a shape of its own.
    const handlers = Object.fromEntries([...Object.entries(inherited ?? {}), ...Object.entries(on ?? {})]) as Events;
    nodes.set(name, { name, setName: set.name, parent, enter, exit, handlers, targets: [], subs: [] });
  }
  return nodes;
}

function link<Owner, Events>(
  states: Declarations<Owner, Events>,
  nodes: Nodes<Owner, Events>,
  outer: Nodes<Owner, Events>,
): void {
  for (const [name, state] of Object.entries(states)) {
    const targets = Object.keys(state.to ?? {}).map((target) => nodes.get(target) ?? find(outer, target));
    find(nodes, name).targets.push(...targets);
  }
}

function find<Owner, Events>(nodes: Nodes<Owner, Events>, name: string): StateNode<Owner, Events> {
  const node = nodes.get(name);
  invariant(node, `no state is named ${name}`);
  return node;
}
