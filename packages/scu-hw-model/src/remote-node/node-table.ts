import { type SasAddress, sasAddressOf } from "@scil/sas-wire";
import { Fifo, type Timer } from "@scil/sci-base";
import { decodeRate } from "../abi/connection-rate.js";
import { ScuEvent } from "../abi/event-codes.js";
import { Post, postCommand, postIndex } from "../abi/posted-command.js";
import { PORT_COUNT } from "../abi/register-bus.js";
import {
  NODE_CONTEXT_DWORDS,
  NodeWord,
  nodeHasNexusTimer,
  nodeIsValid,
  nodePort,
  nodeRateCode,
} from "../abi/remote-node-context.js";
import { Smu } from "../abi/smu-registers.js";
import type { Controller } from "../controller/controller.js";
import { RemoteNode } from "./remote-node.js";

const KNOWN_COMMANDS: readonly number[] = Object.values(Post);

/** The remote nodes, and the commands that post, suspend, resume and invalidate them. */
export class NodeTable {
  private nodes: (RemoteNode | undefined)[] = [];
  /** The valid nodes of each port, for incoming connections. */
  private readonly byAddress = Array.from({ length: PORT_COUNT }, () => new Map<SasAddress, RemoteNode>());
  private readonly pending = new Fifo<{ readonly command: number; readonly node: RemoteNode }>();
  /** The commands that are pending when it fires take effect together, in order. */
  private readonly timer: Timer;

  constructor(
    private readonly controller: Controller,
    readonly capacity: number,
  ) {
    this.timer = controller.clock.timer(() => this.finishCommands());
  }

  get(index: number): RemoteNode | undefined {
    return this.nodes[index];
  }

  find(port: number, address: SasAddress): RemoteNode | undefined {
    return this.byAddress[port]?.get(address);
  }

  post(post: number): void {
    const command = postCommand(post);
    const index = postIndex(post);
    if (!KNOWN_COMMANDS.includes(command)) this.controller.rejectPost(post, "there is no such command");
    else if (index >= this.capacity) this.controller.rejectPost(post, `there is no remote node ${index}`);
    else this.begin(command, index);
  }

  reset(): void {
    for (const node of this.nodes) node?.refresh();
    this.nodes = [];
    for (const nodes of this.byAddress) nodes.clear();
    this.pending.extract();
    this.timer.stop();
  }

  private begin(command: number, index: number): void {
    this.nodes[index] ??= new RemoteNode(this.controller, index);
    const node = this.nodes[index];
    node.pendingCommands++;
    if (command === Post.INVALIDATE_NODE) {
      node.pendingInvalidations++;
      this.controller.tasks.invalidationPosted(node);
    }
    this.pending.push({ command, node });
    if (!this.timer.running) this.timer.start(this.controller.timing.nodeCommandMs());
  }

  private finishCommands(): void {
    for (const { command, node } of this.pending.extract()) {
      node.pendingCommands--;
      this.finish(command, node);
      this.controller.scheduler.consider(node);
    }
  }

  private finish(command: number, node: RemoteNode): void {
    switch (command) {
      case Post.NODE:
      case Post.TRIPLE_NODE:
        this.unload(node);
        this.load(node);
        node.report(ScuEvent.NODE_POSTED);
        break;
      case Post.INVALIDATE_NODE:
        node.pendingInvalidations--;
        this.unload(node);
        node.report(ScuEvent.NODE_INVALIDATED);
        break;
      case Post.SUSPEND_TX:
        node.suspend("TX", "driver");
        break;
      case Post.SUSPEND_TX_RX:
        node.suspend("TX_RX", "driver");
        break;
      case Post.RESUME:
        node.refresh();
        node.report(ScuEvent.NODE_RESUMED);
        node.stp.resumed();
        break;
      default:
        node.hasNexusTimer = command === Post.ENABLE_NEXUS_TIMER;
        node.report(node.hasNexusTimer ? ScuEvent.NEXUS_TIMER_ENABLED : ScuEvent.NEXUS_TIMER_DISABLED);
    }
  }

  private load(node: RemoteNode): void {
    const { smu, memory } = this.controller;
    const word = (dword: number): number =>
      memory.read(smu.get(Smu.NODE_TABLE_HIGH), smu.get(Smu.NODE_TABLE_LOW), node.index * NODE_CONTEXT_DWORDS + dword);
    const header = word(NodeWord.HEADER);
    node.port = nodePort(header);
    node.valid = nodeIsValid(header) && node.port < PORT_COUNT;
    node.hasNexusTimer = nodeHasNexusTimer(header);
    node.address = sasAddressOf(word(NodeWord.SAS_ADDRESS_HIGH), word(NodeWord.SAS_ADDRESS_LOW));
    const rate = decodeRate(nodeRateCode(word(NodeWord.OPEN)));
    node.rate = rate ?? 6;
    node.seeksRate = rate === undefined;
    if (node.valid) this.byAddress[node.port]?.set(node.address, node);
  }

  private unload(node: RemoteNode): void {
    if (this.find(node.port, node.address) === node) this.byAddress[node.port]?.delete(node.address);
    node.valid = false;
    node.refresh();
    node.stp.reset();
  }
}
