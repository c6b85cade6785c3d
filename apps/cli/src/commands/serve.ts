import { type ChapCredentials, serveIscsi } from "@scil/iscsi-target";
import { type Lab, type LabDevice, openLab } from "@scil/lab";
import { readChapCredentials } from "../chap-credentials.js";
import { controlOf } from "../control/lab-control.js";
import { serveControl } from "../control/server.js";
import { Failure } from "../failure.js";
import { formatListenAddress, type ListenAddress, parseListenAddress } from "../listen-address.js";
import { type ObserveFlags, type Observer, observe } from "../observe/observer.js";
import { STOP_SIGNALS } from "../stop-signals.js";
import { causeOf } from "../system-error.js";

const IQN_PREFIX = "iqn.2026-12.local.scil:";

interface ServeOptions extends ObserveFlags {
  readonly listen: string;
  readonly control?: string;
  readonly chapFile?: string;
  readonly open?: boolean;
}

/** `scil serve`: each disk as LUN 0 of a target of its own, until a signal asks it to stop. */
export function serve(topology: string | undefined, flags: ServeOptions): Promise<void> {
  const title = topology ? `scil serve ${topology}` : "scil serve";
  return observe({ title, input: topology, clock: "wall" }, flags, (observer) =>
    serveUntilSignal(topology, flags, observer),
  );
}

async function serveUntilSignal(
  topology: string | undefined,
  { listen, control, chapFile, open = false }: ServeOptions,
  observer: Observer,
): Promise<void> {
  const chap = readChapCredentials(chapFile, process.env);
  const address = parseListenAddress(listen, { mayBeRemote: open || chap !== undefined });
  const stopRequested = stopSignal();
  const lab = await openLab(topology, observer.labOptions);
  let stopControl: (() => void) | undefined;
  try {
    stopControl = await serveControl(control, controlOf(lab));
    const server = await startServer(lab, address, { chap, open });
    observer.started(lab.devices);
    const portal = formatListenAddress(server.address);
    for (const { name } of disksOf(lab)) console.log(`iscsi://${portal}/${IQN_PREFIX}${name}/0`);
    console.log("ready");
    observer.ended({ tone: "neutral", text: `stopped by ${await stopRequested}` });
    await server.close();
  } finally {
    stopControl?.();
    await lab.close();
  }
}

function disksOf(lab: Lab): LabDevice[] {
  return lab.devices.filter(({ type }) => type !== "expander" && type !== "enclosure");
}

async function startServer(
  lab: Lab,
  address: ListenAddress,
  access: { chap: ChapCredentials | undefined; open: boolean },
): ReturnType<typeof serveIscsi> {
  const targets = disksOf(lab).map((unit) => ({ name: IQN_PREFIX + unit.name, unit }));
  try {
    return await serveIscsi({
      ...address,
      ...access,
      targets,
      onError: (error) => console.error(`scil: ${error.message}`),
    });
  } catch (error) {
    if (!(error instanceof Error && "errno" in error)) throw error;
    throw new Failure(
      `cannot listen on ${formatListenAddress(address)}: ${causeOf(error)}; choose another with --listen`,
    );
  }
}

/** The handlers stay, because a terminal and a wrapper such as npm both send SIGINT, and the flush must finish. */
function stopSignal(): Promise<string> {
  return new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) process.on(signal, () => resolve(signal));
  });
}
