import { expect, test } from "vitest";
import { tryExec } from "./support/exec.js";
import { inGuest } from "./support/linux.js";
import { writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";

/** A CDB, the length of its answer, and the bytes that docs/commands.md lists as different, each as `from` or `from-to`. */
const QUESTIONS = [
  ["12 0 0 0 24 0", 36, "2"],
  ["12 1 80 0 18 0", 24],
  ["12 1 89 2 3c 0", 572, "8-39"],
  ["12 1 b0 0 40 0", 64, "4 8-11 20-32 36-43"],
  ["12 1 b1 0 40 0", 64, "7"],
  ["12 1 b2 0 8 0", 8, "5"],
  ["25 0 0 0 0 0 0 0 0 0", 8],
  ["9e 10 0 0 0 0 0 0 0 0 0 0 0 20 0 0", 32, "14"],
  ["1a 8 1 0 10 0", 16, "2"],
  ["1a 8 8 0 18 0", 24, "2"],
  ["1a 8 a 0 10 0", 16, "2 7 14-15"],
  ["5a 8 48 0 0 0 0 0 1c 0", 28, "3 20"],
  ["a0 0 0 0 0 0 0 0 0 10 0 0", 16],
  ["28 0 0 0 0 0 0 0 1 0", 512],
  ["88 0 0 0 0 0 0 1f ff ff 0 0 0 1 0 0", 512],
  ["85 8 e 0 d1 0 1 0 0 0 4f 0 c2 0 b0 0", 512],
  ["85 6 20 0 0 0 0 0 0 0 0 0 0 40 e5 0", 0],
  ["0 0 0 0 0 0", 0],
  ["1 0 0 0 0 0", 0],
  ["1b 0 0 0 1 0", 0],
  ["2f 0 0 0 0 0 0 0 1 0", 0],
  ["2f 0 0 20 0 0 0 0 1 0", 0],
  ["35 0 0 0 0 0 0 0 0 0", 0],
  ["12 1 77 0 ff 0", 255],
  ["1a 0 33 0 ff 0", 255],
  ["ff 0 0 0 0 0", 0],
];

/** A line for each question: sg_raw's status, which names the sense, and then the data. */
const SCRIPT = QUESTIONS.map(
  ([cdb, length]) =>
    `: >answer; status=0; sg_raw ${length ? `-r ${length} -o answer` : ""} /dev/scil/disk ${cdb} >/dev/null 2>&1 || status=$?
     echo $status $(od -An -v -tx1 answer)`,
).join("\n");

function withoutDifferences(output) {
  return output
    .trim()
    .split("\n")
    .map((line, index) => {
      const [cdb, , different] = QUESTIONS[index];
      const [status, ...bytes] = line.split(" ");
      for (const [from, to = from] of different?.split(" ").map((range) => range.split("-").map(Number)) ?? []) {
        bytes.fill("--", from, to + 1);
      }
      return `${cdb}: ${status} ${bytes.join("")}`;
    });
}

test("libata and SATI give the same answers for the same disk, but for the listed differences", async () => {
  const topology = writeTopology(tempFolder(), [{ name: "disk", type: "sata-disk", size: "1GiB" }]);
  const sati = withoutDifferences((await tryExec(topology, SCRIPT)).stdout);
  expect(sati).toHaveLength(QUESTIONS.length);
  expect(sati).toEqual(withoutDifferences((await inGuest(topology, SCRIPT)).stdout));
});
