/** Plays each seed that it is sent, and answers with the result. */
import { parentPort } from "node:worker_threads";
import { soakSeed } from "@scil/lab";

parentPort?.on("message", async (seed: number) => parentPort?.postMessage(await soakSeed(seed)));
