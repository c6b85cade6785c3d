import type { Status } from "../status.js";
import { compile, type StateNode } from "./compile.js";
import type { StateSet } from "./declaration.js";

/** One transition. `machine` names the state set that declares it; the start of a sub-state machine has no `from`. */
export interface StateChange {
  readonly subject: string;
  readonly machine: string;
  readonly from: string | undefined;
  readonly to: string;
}

/** Hears every transition of the machines that it is given to. A Logger is one. */
export interface StateObserver {
  /** While this is false the observer costs nothing. */
  readonly tracesStates: boolean;
  stateChanged(change: StateChange): void;
}

const compiled = new WeakMap<object, unknown>();

/** A running instance of a state set. `Sub` is the union of the names of its sub-states. */
export class StateMachine<
  Owner extends { readonly name: string },
  State extends string,
  Events,
  Sub extends string = never,
> {
  private node: StateNode<Owner, Events>;
  private previousName: string;
  private transitionCount = 0;

  constructor(
    set: StateSet<Owner, State, Events>,
    private readonly owner: Owner,
    private readonly observer: StateObserver = { tracesStates: false, stateChanged() {} },
  ) {
    if (!compiled.has(set)) compiled.set(set, compile<Owner, Events>(set));
    // The cache holds each set's own nodes, which a WeakMap's one value type cannot say.
    this.node = compiled.get(set) as StateNode<Owner, Events>;
    this.previousName = set.initial;
  }

  /** The current state's handlers: `machine.on.start(owner)`. One that it does not accept returns INVALID_STATE. */
  get on(): Events {
    return this.node.handlers;
  }

  // Nodes take their names from the typed declaration, so the next three casts only give back what compiling dropped.

  /** The state of the outer machine. */
  get state(): State {
    return (this.node.parent ?? this.node).name as State;
  }

  /** Undefined while no sub-state machine runs. */
  get subState(): Sub | undefined {
    return this.node.parent && (this.node.name as Sub);
  }

  /** The state that the last transition left: a sub-state only if the transition stayed inside its machine. */
  get previous(): State | Sub {
    return this.previousName as State | Sub;
  }

  /** Runs the exit actions, then the entry actions. Returns SUCCESS, so that a handler can end with it. */
  go(name: State | Sub): Status {
    const from = this.node;
    let source = from;
    let target = findTarget(from, name);
    if (target === undefined && from.parent !== undefined) {
      source = from.parent;
      target = findTarget(source, name);
    }
    if (target === undefined) {
      throw new Error(`invariant broken: ${this.owner.name} may not go from ${from.name} to ${name}`);
    }
    from.exit?.(this.owner);
    const left = target.parent === undefined ? (from.parent ?? from) : from;
    if (left !== from) left.exit?.(this.owner);
    this.previousName = left.name;
    this.enter(target, source);
    return "SUCCESS";
  }

  private enter(node: StateNode<Owner, Events>, source: StateNode<Owner, Events> | undefined): void {
    this.node = node;
    const count = (this.transitionCount + 1) & 0xfffffff;
    this.transitionCount = count;
    if (this.observer.tracesStates) {
      const machine = (source ?? node).setName;
      this.observer.stateChanged({ subject: this.owner.name, machine, from: source?.name, to: node.name });
    }
    node.enter?.(this.owner);
    // An entry action that has moved on leaves no super-state for a sub-state machine to start in.
    if (node.subs.length > 0 && this.transitionCount === count) this.startSubMachine(node);
  }

  private startSubMachine(node: StateNode<Owner, Events>): void {
    for (const sub of node.subs) {
      if (sub.when === undefined || sub.when(this.owner)) {
        this.enter(sub.initial, undefined);
        return;
      }
    }
  }
}

function findTarget<Owner, Events>(node: StateNode<Owner, Events>, name: string): StateNode<Owner, Events> | undefined {
  const targets = node.targets;
  for (let index = 0; index < targets.length; index++) {
    const target = targets[index];
    if (target?.name === name) return target;
  }
  return undefined;
}
