// This checkout, and a built checkout of an earlier release to compare it with in the same run.
import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect } from '@playwright/test';
import { finished } from '../../support/cli.ts';

const BASELINE = process.env.BENCH_BASELINE;

/** Each build's name and launcher. */
export const BUILDS = Object.entries({
  ...(BASELINE && { baseline: resolve(BASELINE, 'bin/waybill.js') }),
  current: resolve(import.meta.dirname, '../../../bin/waybill.js'),
});

export type BenchHome = ReturnType<typeof newHome>;

/** An empty home that only one build ever opens, with that build's own practice network. */
export function newHome(launcher: string) {
  const folder = mkdtempSync(join(tmpdir(), 'waybill-'));

  function start(args: string[], env: NodeJS.ProcessEnv = {}) {
    const all = [launcher, ...args, '--home', folder];
    return spawn(process.execPath, all, { env: { ...process.env, ...env } });
  }

  async function run(...args: string[]) {
    const ran = await finished(start(args));
    expect(ran.status, ran.stderr.slice(-2_000)).toBe(0);
    return ran;
  }

  return {
    folder,
    start,
    run,
    configure(edit: (config: any) => void): void {
      const path = join(folder, 'config.json');
      const config = JSON.parse(readFileSync(path, 'utf8'));
      edit(config);
      writeFileSync(path, JSON.stringify(config));
    },
    async [Symbol.asyncDispose]() {
      await run('practice', 'down');
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
