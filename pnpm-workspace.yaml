packages:
  - packages/*
  - apps/*
  - tooling
engineStrict: true
onlyBuiltDependencies: [esbuild]
# The root has no dependencies of its own, so the tools' commands are linked there from tooling/.
publicHoistPattern:
  - "@arethetypeswrong/cli"
  - "@biomejs/biome"
  - "@changesets/cli"
  - "@microsoft/api-extractor"
  - "@types/node"
  - fast-check
  - github-slugger
  - magic-string
  - marked
  - playwright-core
  - pnpm
  - publint
  - rolldown
  - turbo
  - typescript
  - vitest
