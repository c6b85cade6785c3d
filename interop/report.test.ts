import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { startServe, tryScil, writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";
import { runTool } from "./support/tools.js";

const BAD_DAY = fileURLToPath(new URL("../examples/scenarios/bad-day.yaml", import.meta.url));
const DISK = { name: "a", type: "sata-disk", size: "1GB" };

let browser: Browser;
beforeAll(async () => {
  const executablePath = (await runTool("sh", "-c", "command -v chromium")).trim();
  browser = await chromium.launch({ executablePath });
});
afterAll(() => browser?.close());

/** Whatever the test does, the page may ask for nothing but itself, and may not throw or break its policy. */
async function open(file: string): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 1360, height: 900 }, offline: true });
  const url = pathToFileURL(file).href;
  const complaints: string[] = [];
  page.on("request", (request) => request.url() === url || complaints.push(request.url()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  onTestFinished(async () => {
    await page.close();
    expect(complaints).toEqual([]);
  });
  await page.goto(url);
  await page.waitForSelector("#range:not(:empty)");
  return page;
}

async function reportOf(...args: string[]): Promise<Page> {
  const file = join(tempFolder(), "report.html");
  await tryScil(...args, "--report", file);
  return open(file);
}

function scenario(devices: object[], steps: object[]): string {
  const file = join(tempFolder(), "scenario.json");
  writeFileSync(file, JSON.stringify({ topology: { devices }, steps }));
  return file;
}

async function view(page: Page): Promise<{ spanMs: number; startMs: number }> {
  await page.evaluate(() => new Promise(requestAnimationFrame));
  const [span, unit, , start] = (await page.innerText("#range")).split(" ");
  return { spanMs: Number(span) * { s: 1000, ms: 1, µs: 0.001 }[unit], startMs: Number(start) };
}

/** A point in the plot's first wide bar that is painted in one of the style's colours. */
function findColour(page: Page, name: string): Promise<{ x: number; y: number } | undefined> {
  return page.locator("#plot").evaluate((canvas: HTMLCanvasElement, property) => {
    const hex = getComputedStyle(canvas).getPropertyValue(property);
    const wanted = Number.parseInt(`ff${hex.match(/\w\w/g).reverse().join("")}`, 16);
    const pixels = new Uint32Array(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer);
    const length = 20;
    const first = pixels.findIndex(
      (pixel, index) => pixel === wanted && pixels.subarray(index, index + length).every((next) => next === wanted),
    );
    return first < 0 ? undefined : { x: (first % canvas.width) + length / 2, y: Math.floor(first / canvas.width) + 2 };
  }, `--${name}`);
}

test("the wheel, a drag, the buttons, the strip and a row each change the time in view", async () => {
  const page = await reportOf("run", BAD_DAY);
  const whole = await view(page);
  await page.hover("#plot");
  await page.mouse.wheel(0, -500);
  await expect.poll(async () => (await view(page)).spanMs).toBeLessThan(whole.spanMs / 3);

  const zoomed = await view(page);
  await page.dragAndDrop("#plot", "#plot", { sourcePosition: { x: 600, y: 50 }, targetPosition: { x: 200, y: 50 } });
  expect((await view(page)).spanMs).toBe(zoomed.spanMs);
  expect((await view(page)).startMs).toBeGreaterThan(zoomed.startMs + zoomed.spanMs / 4);

  await page.click("text=Whole run");
  expect(await view(page)).toEqual(whole);
  await page.getByLabel("Zoom in").click();
  expect((await view(page)).spanMs / whole.spanMs).toBeCloseTo(1 / 3);
  await page.dragAndDrop("#overview", "#overview", {
    sourcePosition: { x: 100, y: 9 },
    targetPosition: { x: 200, y: 9 },
  });
  expect((await view(page)).spanMs / whole.spanMs).toBeCloseTo(0.09);

  await page.click(".row:has-text('has timed out')");
  expect((await view(page)).spanMs).toBeLessThan(10);
  expect(await findColour(page, "suspended")).toBeDefined();
});

test("a click on a failed request decodes it from CDB to FIS to sense, in light and in dark", async () => {
  const page = await reportOf("run", BAD_DAY);
  for (const colorScheme of ["light", "dark"] as const) {
    await page.emulateMedia({ colorScheme });
    await page.press("#list", "Home");
    expect(await page.innerText("#detail")).not.toContain("CDB");
    await expect.poll(() => findColour(page, "failed")).toBeDefined();
    await page.click("#plot", { position: await findColour(page, "failed") });
    expect(await page.locator(".step").allTextContents()).toEqual([
      expect.stringMatching(/CDB.*READ\(16\), 8 blocks at LBA 1000.*88 00 .*03 e8/i),
      expect.stringMatching(/FIS to device.*READ FPDMA QUEUED.*27 80 60/),
      expect.stringMatching(/FIS from device.*UNC, LBA 1003/),
      expect.stringMatching(/Sense.*MEDIUM ERROR, 11h\/00h/),
    ]);
  }
});

test("the list can be filtered, walked and zoomed to by keyboard", async () => {
  const page = await reportOf("run", BAD_DAY);
  const whole = await view(page);
  await page.getByRole("radio", { name: "Trouble" }).press("ArrowRight");
  await page.getByRole("searchbox").pressSequentially("bay0 write fpdma");
  expect(await page.locator(".row").count()).toBe(2);
  for (const key of ["Tab", "ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
  expect(await page.innerText("#detail h2")).toBe("WRITE(16), 1 block at LBA 1003");
  expect((await view(page)).spanMs).toBe(300);
  await page.keyboard.press("0");
  expect(await view(page)).toEqual(whole);
});

test("on a phone the page fits, and a row's text has room", async () => {
  const page = await reportOf("run", BAD_DAY);
  await page.setViewportSize({ width: 390, height: 800 });
  const widths = () => [
    document.documentElement.scrollWidth,
    document.querySelector(".row").lastElementChild.clientWidth > 170,
  ];
  await expect.poll(() => page.evaluate(widths)).toEqual([390, true]);
});

test("a drive model that holds markup stays text", async () => {
  const models = ["<script>x=1", "</script><b>", "<!--<script>"];
  const page = await reportOf(
    "run",
    scenario(
      models.map((model, index) => ({ ...DISK, name: `d${index}`, model })),
      [],
    ),
  );
  expect(await page.locator("#devices td:nth-child(5)").allTextContents()).toEqual(expect.arrayContaining(models));
  expect(await page.evaluate(() => [document.scripts.length, "x" in window])).toEqual([2, false]);
});

test("a run of more than 100,000 events keeps its early failure, and says what it left out", async () => {
  const disks = [{ name: "shelf", type: "expander", devices: [{ ...DISK, count: 10 }] }];
  const writes = Array.from({ length: 400 }, (_, index) => ({
    do: "write",
    device: `a${index % 10}`,
    lba: index * 4096,
  }));
  const steps = [
    { do: "read", device: "a0", lba: 9_000_000, expect: "error" },
    ...writes,
    ...Array(90).fill({ do: "verify" }),
  ];
  const page = await reportOf("run", scenario(disks, steps));
  const kept = await page.evaluate(() =>
    JSON.parse(document.getElementById("data").textContent).items.reduce(
      (sum, { steps }) => sum + (steps?.length ?? 1),
      0,
    ),
  );
  expect(kept).toBeGreaterThan(99_990);
  expect(kept).toBeLessThanOrEqual(100_000);
  expect(await page.innerText("#omitted")).toMatch(/^Left out.*[\d,]+ good commands up to/);
  expect(await page.innerText("#detail")).toContain("ILLEGAL REQUEST");
  await page.click("label:has-text('Commands')");
  await page.press("#list", "End");
  expect(await page.innerText("#detail")).toContain("SYNCHRONIZE CACHE");
  expect(await page.locator(".row").count()).toBeLessThan(50);
});

test("a run that fails has a report, with its verdict", async () => {
  const page = await reportOf("run", scenario([DISK], [{ do: "read", device: "a", expect: "error" }]));
  expect(await page.innerText("#verdict")).toBe("failed (expectation)");
  expect(await page.innerText("#verdict-detail")).toContain("ended as good, and error was expected");
  expect(await page.locator("#lane-names b").allTextContents()).toEqual(expect.arrayContaining(["scu0", "a"]));
  expect(await page.isHidden("#omitted")).toBe(true);
});

test("the demo has a report", async () => {
  const page = await reportOf("demo");
  expect(await page.title()).toBe("scil demo: passed");
  expect(await page.innerText("#list")).toContain("MEDIUM ERROR");
});

test("exec has a report and a trace, and leaves standard output to its command", async () => {
  const file = join(tempFolder(), "report.html");
  const script = "scil ctl pull boot; echo mine; exit 3";
  const { status, stdout, stderr } = await tryScil("exec", "--trace", "--report", file, "--", "sh", "-c", script);
  expect([status, stdout]).toEqual([3, "mine\n"]);
  expect(stderr).toContain("boot: pulled");
  const page = await open(file);
  expect(await page.innerText("#verdict")).toBe("exit status 3");
  expect(await page.innerText("#list")).toContain("pulled");
});

test("exec writes no report for a command that cannot be started", async () => {
  const file = join(tempFolder(), "report.html");
  const { status } = await tryScil("exec", "--report", file, "--", join(tempFolder(), "missing"));
  expect([status, existsSync(file)]).toEqual([127, false]);
});

test.each(["SIGINT", "SIGTERM", "SIGHUP"] as const)("serve writes its report on %s", async (signal) => {
  const folder = tempFolder();
  const [file, trace] = [join(folder, "report.html"), join(folder, "trace")];
  const server = await startServe(writeTopology(folder, [DISK]), "--report", file, "--trace-file", trace);
  await runTool("iscsi-inq", "-e", "1", "-c", "177", server.url("a"));
  expect(readFileSync(trace, "utf8")).toMatch(/a: .* cdb: INQUIRY.*\[12 ?01 ?b1/i);
  expect(await server.stop(signal)).toEqual({ status: 0, stderr: "" });
  const page = await open(file);
  expect(await page.innerText("#verdict")).toBe(`stopped by ${signal}`);
  expect(await page.innerText("#list")).toContain("INQUIRY");
});
