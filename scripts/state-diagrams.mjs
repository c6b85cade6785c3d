// Holds docs/state-machines.md to the state machines that the built packages declare.
// Usage: node scripts/state-diagrams.mjs [--update] [FILE]
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { slug } from "github-slugger";
import { describeMachines as upToHost } from "../packages/sci-host/dist/index.js";
import { describeMachines as upToCore } from "../packages/scic-core/dist/index.js";
import { describeMachines as upToFramework } from "../packages/scif-sas/dist/index.js";
import { ROOT } from "./workspace.mjs";

/** This many arrows with one target and one cause would hide the others, and are drawn as one. */
const BUNDLE_SIZE = 5;

const INTRODUCTION = `# State machines

Each diagram is drawn from its machine's declaration by \`npm run generate\`. Do not edit this page.

A heading is the machine's name in the log, and an arrow's label is its cause. A transition that is not drawn is a broken
invariant. A sub-state machine starts on entry to its super-state and ends on exit. In its diagram, a dashed box is a state
of the outer machine.`;

const { values, positionals } = parseArgs({ options: { update: { type: "boolean" } }, allowPositionals: true });
const [file = join(ROOT, "docs/state-machines.md")] = positionals;
const machines = upToHost();
const layers = [
  { title: "scic-core", own: upToCore() },
  { title: "scif-sas", own: without(upToFramework(), upToCore()) },
  { title: "sci-host", own: without(machines, upToFramework()) },
];
const page = `${[INTRODUCTION, contents(), ...layers.flatMap(chapter)].join("\n\n")}\n`;

if (values.update) writeFileSync(file, page);
if (existsSync(file) && readFileSync(file, "utf8") === page)
  console.log(`${machines.length} state diagrams are current.`);
else {
  console.error(`${file}: does not match the declarations; npm run generate renews it`);
  process.exitCode = 1;
}

function without(all, below) {
  return all.filter(({ name }) => !below.some((other) => other.name === name));
}

function link(name) {
  return `[${name}](#${slug(name)})`;
}

function contents() {
  const outerOnes = (own) => own.filter(({ runsIn }) => !runsIn).map(({ name }) => link(name));
  const rows = layers.map(({ title, own }) => `| \`${title}\` | ${outerOnes(own).join(", ")} |`);
  return ["| Package | Machines |", "|---|---|", ...rows].join("\n");
}

function chapter({ title, own }) {
  return [`## ${title}`, ...own.flatMap((machine) => (machine.runsIn ? subSection(machine) : outerSection(machine)))];
}

function exitsOf({ states, transitions }) {
  return transitions.filter(({ to }) => !states.includes(to));
}

/** A way out that only a sub-state declares is drawn here too, or its target would look unreachable. */
function outerSection(machine) {
  const subs = machines.filter(({ runsIn }) => runsIn?.machine === machine.name);
  const exits = subs.flatMap((sub) =>
    exitsOf(sub).map(({ to }) => ({ from: sub.runsIn.state, to, cause: "by a sub-state" })),
  );
  const distinct = [...machine.transitions, ...exits].filter(
    (one, index, all) => all.findIndex(({ from, to }) => from === one.from && to === one.to) === index,
  );
  const note = subs.length > 0 ? [`Sub-state machines: ${subs.map(({ name }) => link(name)).join(", ")}.`] : [];
  return [`### ${machine.name}`, ...note, diagram(machine, arrows(distinct))];
}

function arrows(transitions) {
  const lines = transitions.flatMap(({ from, to, cause }) => {
    // Mermaid lays a loop's label over those of the other arrows.
    if (from === to) return `note left of ${from}: starts over on ${cause}`;
    const alike = transitions.filter((other) => other.to === to && other.cause === cause).map((other) => other.from);
    if (alike.length < BUNDLE_SIZE) return `${from} --> ${to}: ${cause}`;
    const bundle = `any_${alike[0]}_${to}`;
    return [`state "any of<br>${alike.join("<br>")}" as ${bundle}`, `${bundle} --> ${to}: ${cause}`];
  });
  return [...new Set(lines)];
}

function subSection(machine) {
  const { name, runsIn, states, transitions } = machine;
  const outer = machines.find((other) => other.name === runsIn.machine);
  const ways = outer.transitions.filter(({ from }) => from === runsIn.state).map(({ to, cause }) => `${to} (${cause})`);
  const targets = [...new Set(exitsOf(machine).map(({ to }) => to))];
  const id = (state) => (states.includes(state) ? state : `outer_${state}`);
  return [
    `#### ${name}`,
    `Runs in ${runsIn.state} of ${link(outer.name)}. Any of its states may also leave for ${ways.join(" or ")}.`,
    diagram(machine, [
      ...targets.map((state) => `state "${state}" as ${id(state)}`),
      ...transitions.map(({ from, to, cause }) => `${from} --> ${id(to)}: ${cause}`),
      ...(targets.length > 0 ? ["classDef outer stroke-dasharray: 5 5", `class ${targets.map(id)} outer`] : []),
    ]),
  ];
}

function diagram({ initial }, lines) {
  return ["```mermaid", "stateDiagram-v2", ...[`[*] --> ${initial}`, ...lines].map((line) => `  ${line}`), "```"].join(
    "\n",
  );
}
