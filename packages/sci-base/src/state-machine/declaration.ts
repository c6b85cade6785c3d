/** One state: what happens on the way in and out, the events it accepts, and where it may go. */
export interface StateDeclaration<Owner, Target extends string, Events> {
  /** The states that may follow, each with its cause. Any other transition trips an invariant. */
  readonly to?: { readonly [Name in Target]?: string };
  /** May itself make a transition, which should be the last thing it does. */
  readonly enter?: (owner: Owner) => void;
  readonly exit?: (owner: Owner) => void;
  /** The events that the state accepts. Any other returns INVALID_STATE. */
  readonly on?: Partial<Events>;
}

/**
 * A machine that starts on entry to its super-state and stops on exit. An event that the sub-state does not accept
 * goes to the super-state. A sub-state's `to` may name a state of the outer machine.
 */
export interface SubStateSet<Owner, Sub extends string, Outer extends string, Events> {
  readonly name: string;
  /** Chooses among the sets of one super-state: the first that applies is started. */
  readonly when?: (owner: Owner) => boolean;
  readonly initial: Sub;
  readonly states: { readonly [Name in Sub]: StateDeclaration<Owner, Sub | Outer, Events> };
}

/** A state of the outer machine, which may have sub-state machines. */
export interface SuperStateDeclaration<Owner, State extends string, Events>
  extends StateDeclaration<Owner, State, Events> {
  readonly subs?: readonly SubStateSet<Owner, string, string, Events>[];
}

/**
 * An object's life, as data. `Events` is an interface of handlers that take the owner first. The initial state is
 * where a machine is born, so its entry action runs only when the machine comes back to it.
 */
export interface StateSet<Owner, State extends string, Events> {
  readonly name: string;
  readonly initial: State;
  readonly states: { readonly [Name in State]: SuperStateDeclaration<Owner, State, Events> };
}
