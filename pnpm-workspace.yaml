packages:
  - packages/*
  - apps/*
  - tooling
engineStrict: true
onlyBuiltDependencies: [esbuild]
# The root has no dependencies of its own, so the tools' commands are linked there from tooling/.
publicHoistPattern:
  - "@biomejs/biome"
  - "@changesets/cli"
  - "@types/node"
  - fast-check
  - pnpm
  - turbo
  - typescript
  - vitest
