import type { LabDevice, LabOptions, LogEntry } from "@scil/lab";
import { Recorder } from "../report/recorder.js";
import type { Verdict } from "../report/report-data.js";
import { reportPage } from "../report/report-page.js";
import { DeviceNames } from "./device-names.js";
import { isNoise } from "./noise.js";
import { type ObserveFlags, type Observer, ownOptions, type Run, wantsTrace } from "./observer.js";
import { OutputFile } from "./output-file.js";
import { TRACE_FORMATS } from "./trace.js";

/** Takes one run's log to its trace and its report. */
export class Observation implements Observer {
  readonly labOptions: LabOptions;
  readonly tracesToStdout: boolean;
  private readonly names = new DeviceNames((entry) => this.pass(entry));
  private readonly report: { readonly file: OutputFile; readonly recorder: Recorder } | undefined;
  private readonly traceFile: OutputFile | undefined;
  private readonly traces: boolean;
  private devices: readonly LabDevice[] | undefined = undefined;
  private verdict: Verdict = { tone: "neutral", text: "ended" };

  /** Throws a Failure for a file that cannot be written. */
  constructor(
    private readonly run: Run,
    private readonly flags: ObserveFlags,
  ) {
    const { report, traceFile } = flags;
    this.report =
      report === undefined ? undefined : { file: new OutputFile(report, [run.input]), recorder: new Recorder() };
    this.traceFile = traceFile === undefined ? undefined : new OutputFile(traceFile, [run.input, report]);
    this.traces = wantsTrace(flags);
    this.tracesToStdout = this.traces && !this.traceFile && run.clock === "virtual";
    const own = ownOptions(run);
    const onLog = (entry: LogEntry): void => {
      if (own.logKinds?.includes(entry.kind)) own.onLog?.(entry);
      this.names.hear(entry);
    };
    this.labOptions = { clock: own.clock, onLog };
  }

  print(line: string): void {
    console[this.tracesToStdout && this.flags.traceFormat === "jsonl" ? "error" : "log"](line);
  }

  started(devices: readonly LabDevice[]): void {
    this.devices = devices;
    this.names.release(devices);
  }

  ended(verdict: Verdict): void {
    this.verdict = verdict;
  }

  async around<Result>(body: (observer: Observer) => Promise<Result>): Promise<Result> {
    try {
      return await body(this);
    } catch (error) {
      this.ended({ tone: "failed", text: "failed", detail: error instanceof Error ? error.message : String(error) });
      throw error;
    } finally {
      this.close();
    }
  }

  private pass(entry: LogEntry): void {
    this.report?.recorder.record(entry);
    if (!this.traces || (isNoise(entry) && !this.flags.traceAll)) return;
    const line = TRACE_FORMATS[this.flags.traceFormat ?? "text"](entry);
    if (this.traceFile) this.traceFile.write(`${line}\n`);
    else console[this.tracesToStdout ? "log" : "error"](line);
  }

  private close(): void {
    const { report, devices, verdict } = this;
    if (report && devices) {
      const { title, clock } = this.run;
      report.file.write(reportPage({ title, clock, verdict }, devices, report.recorder.finish()));
    }
    report?.file.close();
    this.traceFile?.close();
  }
}
