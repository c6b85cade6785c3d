import type { Fault } from "../faults/schema.js";
import type { Topology } from "../topology/topology.js";

/** The contents of a scenario file, as an object. */
export interface Scenario {
  /** For editors. scil ignores it. */
  readonly $schema?: string | undefined;
  readonly version?: 1 | undefined;
  /** The source of all chance. The default is 0. */
  readonly seed?: number | undefined;
  /** The most time that the controller takes to post, suspend, resume or invalidate a remote node, or to abort a task. */
  readonly hardwareDelayMs?: number | undefined;
  /** The slots in each controller's remote node table. The default is 4,096. */
  readonly remoteNodes?: number | undefined;
  /** An object or a path. The default is the built-in topology. */
  readonly topology?: Topology | string | undefined;
  readonly steps: readonly ScenarioStep[];
}

/** One step. With `at` it starts that many milliseconds after discovery, and without, when all before it has ended. */
export type ScenarioStep = { readonly at?: number | undefined } & (
  | ({ readonly do: "read" } & BlockKeys)
  | ({ readonly do: "write"; readonly fua?: boolean | undefined } & BlockKeys)
  | ({ readonly do: "flush" } & RequestKeys)
  | ({
      readonly do: "command";
      readonly cdb: readonly number[];
      readonly dataIn?: number | undefined;
      readonly dataOut?: number | readonly number[] | undefined;
    } & RequestKeys)
  | ({ readonly do: "reset"; readonly kind?: ResetKind | undefined } & Pick<RequestKeys, "device" | "expect">)
  | { readonly do: "inject"; readonly device: string; readonly fault: Fault }
  | { readonly do: "clear" | "pull" | "insert"; readonly device: string }
  | { readonly do: "swap"; readonly device: string; readonly with: string }
  | { readonly do: "check"; readonly device: string; readonly present?: boolean | undefined }
  | {
      readonly do: "controller-error";
      readonly controller?: number | undefined;
      readonly lasting?: boolean | undefined;
    }
  | { readonly do: "wait"; readonly ms: number }
  | { readonly do: "suspend" | "resume" | "heal" | "verify" }
);

/** What a step that sends a command may say. */
export interface RequestKeys {
  readonly device: string;
  /** "good", the default; "error"; "any"; sense such as "3/11/00"; or another outcome, such as "gone". */
  readonly expect?: string | undefined;
  /** For each attempt. */
  readonly timeoutMs?: number | undefined;
  readonly abortAfterMs?: number | undefined;
}

/** What a read or a write may say. The default is one block, at 0. */
export interface BlockKeys extends RequestKeys {
  readonly lba?: number | undefined;
  readonly blocks?: number | undefined;
}

/** The task management functions of `LabDevice.reset`, as files spell them. */
export type ResetKind = "abort-task-set" | "clear-task-set" | "logical-unit-reset" | "i-t-nexus-reset" | "hard-reset";
