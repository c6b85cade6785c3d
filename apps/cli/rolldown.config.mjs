import { licenceComment } from "./licences.mjs";

// `scil exec` goes in front of every test command, and loading 400 modules would be most of its time.
// The bundle replaces its own entry, as deep in dist as the modules that it takes in, so their relative URLs hold.
export default {
  input: "dist/commands/exec.js",
  platform: "node",
  // What the entry shares with its lazy chunks stays in the entry, so that a plain run loads one file.
  preserveEntrySignatures: "allow-extension",
  external: [/\/failure\.js$/],
  output: {
    dir: "dist/commands",
    chunkFileNames: "exec-[name].js",
    sourcemap: true,
    postBanner: ({ moduleIds }) => licenceComment(moduleIds),
  },
};
