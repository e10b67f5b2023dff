// Runs vitest and Playwright side by side. Each spends part of its time waiting for chains and pages,
// which the other then uses. Playwright's report is held back, so that the two do not interleave.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';

const vitest = spawn('vitest run', { shell: true, stdio: 'inherit' });
const playwright = spawn('playwright test 2>&1', {
  shell: true,
  stdio: ['ignore', 'pipe', 'inherit'],
});

const [report, ...exits] = await Promise.all([
  text(playwright.stdout),
  once(vitest, 'exit'),
  once(playwright, 'exit'),
]);
process.stdout.write(report);
process.exitCode = exits.every(([code]) => code === 0) ? 0 : 1;
