import { execFileSync } from 'node:child_process';
import type { TestProject } from 'vitest/node';

/** Tests start the built command line, so dist/ is brought up to date however vitest was started. */
export default function setup(project: TestProject) {
  const build = () => void execFileSync(process.execPath, ['scripts/ready.mjs'], { stdio: 'inherit' });
  build();
  project.onTestsRerun(build);
}
