import { expect, test } from '@playwright/test';
import { parseUnits } from 'viem';
import { chunked } from '../../src/shared/collections.ts';
import { serve } from '../e2e/support/host.ts';
import { runCli } from '../support/cli.ts';
import { row } from '../support/files.ts';
import { addressOf } from '../support/practice.ts';
import { systemOf } from '../support/v1.ts';
import { onNewNetwork, rounded, tokensOf } from './support/paying.ts';

const PER_REQUEST = Number(process.env.BENCH_PER_REQUEST ?? 200);
const REQUESTS = Number(process.env.BENCH_REQUESTS ?? 10);

/** Accepted means simulated, journalled and, with `publish`, approved. The server sends meanwhile. */
for (const publish of [false, true]) {
  test(`/v1 accepts 100 transfers a second, ${publish ? 'published' : 'as drafts'}`, () =>
    onNewNetwork({ only: ['eco'] }, async (practice) => {
      const { home } = practice;
      await runCli(home, 'users', 'add', 'erp', '--role', 'operator');
      const { token } = (await runCli(home, 'tokens', 'create', 'erp', '--user', 'erp', '--json'))
        .json;

      // The first request loads the planner, and is not timed.
      const rows = Array.from({ length: PER_REQUEST * (REQUESTS + 1) }, (_, at) =>
        row({ chain: 'base', amount: '1', reference: `INV-${at}` }),
      );
      await practice.mint('base', 'USDC', addressOf('treasury'), parseUnits(`${rows.length}`, 6));
      const server = await serve(home, 'server', '--port', '0');
      await using _ = { [Symbol.asyncDispose]: server.stop };
      const erp = systemOf(server.url, token);

      let start = 0;
      for (const [index, transfers] of chunked(rows, PER_REQUEST).entries()) {
        const { status, json } = await erp.post({ transfers, publish }, `request ${index}`);
        expect([status, json.approval], json.message).toEqual([
          200,
          publish ? 'approved' : 'draft',
        ]);
        start ||= performance.now();
      }
      const seconds = (performance.now() - start) / 1000;
      const rate = (PER_REQUEST * REQUESTS) / seconds;
      console.table([
        {
          publish,
          requests: REQUESTS,
          'transfers in each': PER_REQUEST,
          s: rounded(seconds),
          'transfers a second': rounded(rate),
        },
      ]);

      const payees = rows.map(({ recipient }) => recipient);
      await expect
        .poll(async () => new Set(await tokensOf(practice, 'base', 'USDC', payees)), {
          timeout: 600_000,
        })
        .toEqual(new Set([publish ? 1_000_000n : 0n]));
      expect(rate).toBeGreaterThanOrEqual(100);
    }));
}
