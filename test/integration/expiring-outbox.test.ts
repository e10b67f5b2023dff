// The outbox of Tron and Solana, where only time ends a signature and nothing has a nonce.
import type { ChildProcess } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { journalPath } from '../../src/main/hosts/home-folder.ts';
import { backUp } from '../../src/main/journal/backups/backups.ts';
import { finished, startCli } from '../support/cli.ts';
import { codesOf, usdc } from '../support/desk.ts';
import { EXPIRING, expiringDeskForEachTest, PAST_EXPIRY } from '../support/expiring-desk.ts';
import { csv } from '../support/files.ts';
import { rpcError, rpcResult, SILENCE, type TestProxy } from '../support/proxy.ts';
import { importList } from '../support/sdn.ts';
import { diagnosed, only } from '../support/support.ts';

const desk = expiringDeskForEachTest();

const advance = (seconds = PAST_EXPIRY) => desk.practice.controls.advance(seconds);

/** What each family's node says when it takes bytes, and when it has no trace of a transaction. */
const REPLIES = {
  tron: {
    accepted: () => ({ result: true }),
    unknown: (_: any, path: string) => (/gettransaction(info)?byid/.test(path) ? {} : null),
    broken: (_: any, path: string) =>
      /byid/.test(path) ? { Error: 'class java.lang.NullPointerException : null' } : null,
    refused: () => ({ code: 'TRANSACTION_EXPIRATION_ERROR', message: 'Transaction expired' }),
  },
  solana: {
    accepted: (request: any) => rpcResult(request, '1'.repeat(64)),
    unknown(request: any) {
      if (request.method === 'getTransaction') return rpcResult(request, null);
      const value = request.method === 'getSignatureStatuses' && request.params[0].map(() => null);
      return value ? rpcResult(request, { context: { slot: 2 ** 40 }, value }) : null;
    },
    broken: (request: any) =>
      request.method === 'getSignatureStatuses'
        ? rpcError(request, 'Failed to query long-term storage', -32019)
        : null,
    refused: (request: any) =>
      rpcError(request, 'Transaction simulation failed: Blockhash not found', -32002),
  },
};

describe.each(EXPIRING)('%s', (family) => {
  const side = () => desk[family];
  const replies = REPLIES[family];

  const signedBytes = ({ requests, heads }: TestProxy) =>
    new Set(
      requests
        .filter((request, index) => side().isBroadcast(request, heads[index]!.path))
        .map((request) => request.transaction ?? request.params[0]),
    );

  /** The node says that it takes each transaction, and drops it. */
  const dropping = () =>
    side().proxy((request, forward, path) =>
      side().isBroadcast(request, path) ? replies.accepted(request) : forward(),
    );

  test('equal payments are each paid, in one batch and in batches of the same block', async () => {
    const file = [side().row({ amount: '5' })];
    const equal = (reference: string) => ({ ...file[0]!, reference });
    const batches = [[equal('A'), equal('B')], [equal('C')], [equal('D')]];

    const transfers = [];
    for (const rows of batches) transfers.push(...(await desk.approve(await desk.plan(rows))));
    const paid = await desk.until(transfers, 'delivered');

    expect(await side().received(file)).toEqual([usdc('20')]);
    expect(new Set(paid.map(({ originTx }) => originTx)).size).toBe(family === 'tron' ? 4 : 3);
  });

  test('a transaction that was dropped is signed again only once it is dead', async () => {
    const file = [side().row()];
    const node = await dropping();
    const [first] = await desk.send(file);

    await side().finalize();
    for (let pass = 0; pass < 2; pass++)
      expect(await desk.poll([first!])).toMatchObject([{ status: 'sending', stale: false }]);
    expect(signedBytes(node).size).toBe(1);

    await advance();
    node.meddle = undefined;
    const [paid] = await desk.until([first!], 'delivered');

    expect(paid!.originTx).not.toBe(first!.originTx);
    expect([signedBytes(node).size, await side().spent()]).toEqual([2, usdc('100')]);
  });

  test.each(['unknown', 'broken'] as const)(
    'one that landed unseen and has expired is not signed again, though its look-up is %s',
    async (fault) => {
      const file = [side().row()];
      let hasLanded = false;
      const node = await side().proxy(async (request, forward, path) => {
        if (!side().isBroadcast(request, path))
          return (hasLanded && replies[fault](request, path)) || forward();
        if (hasLanded) return replies.refused(request);

        await forward();
        hasLanded = true;
        return SILENCE;
      });
      const sent = await desk.send(file);

      await advance();
      for (let pass = 0; pass < 2; pass++)
        expect(await desk.poll(sent)).toMatchObject([{ status: 'sending', canResend: false }]);

      node.meddle = undefined;
      await desk.until(sent, ({ status, final }) => status === 'delivered' && final);
      expect([signedBytes(node).size, await side().spent()]).toEqual([1, usdc('100')]);
    },
  );

  test('a delivered transfer is not taken back by a node that has lost it', async () => {
    const paid = await desk.pay([side().row()]);
    const node = await side().proxy(
      (request, forward, path) => replies.unknown(request, path) ?? forward(),
    );

    for (const seconds of [5, PAST_EXPIRY]) {
      await advance(seconds);
      expect(await desk.poll(paid)).toMatchObject([{ status: 'delivered', stale: true }]);
    }

    node.meddle = undefined;
    await desk.until(paid, ({ final, stale }) => final && !stale);
    expect(await side().spent()).toBe(usdc('100'));
  });

  test('a recipient that was frozen since the signing is not signed for again', async () => {
    const file = [side().row()];
    await side().mint(file[0]!.recipient, 0n);
    const node = await dropping();
    const sent = await desk.send(file);

    await (family === 'tron' ? desk.tron.block : desk.solana.freeze)(file[0]!.recipient);
    await advance();
    node.meddle = undefined;

    expect((await desk.api.sync({})).troubles).toEqual([expect.stringContaining('has frozen')]);
    await desk.until(sent, 'failed');
    expect([signedBytes(node).size, await side().spent()]).toEqual([1, 0n]);
  });

  test('a recipient that was listed since the signing is not signed for again', async () => {
    const file = [side().row()];
    const node = await dropping();
    const sent = await desk.send(file);

    await importList(desk.api, file[0]!.recipient);
    await advance();
    node.meddle = undefined;

    expect((await desk.api.sync({})).troubles).toEqual([expect.stringContaining('own list')]);
    await desk.until(sent, 'failed');
    expect([signedBytes(node).size, await side().spent()]).toEqual([1, 0n]);
  });

  test('a policy that has changed ends all the dead ones at once', async () => {
    const comment = (text: string) => ({ ...(family === 'solana' && { comment: text }) });
    const node = await dropping();
    const sent = await desk.send(['1', '2', '3'].map((text) => side().row(comment(text))));

    desk.configure(({ accounts }) => {
      accounts[desk.role].policy = { rails: ['eco'] };
    });
    await advance();
    node.meddle = undefined;

    await desk.api.sync({});
    await desk.api.sync({});
    expect(await desk.poll(sent)).toMatchObject(sent.map(() => ({ status: 'failed' })));
    expect([signedBytes(node).size, await side().spent()]).toEqual([3, 0n]);
  });

  test('a dead one is not signed again after its deadline', async () => {
    const node = await dropping();
    const sent = await desk.send([side().row()]);

    await advance(86_400);
    node.meddle = undefined;
    expect(await desk.until(sent, 'failed')).toMatchObject([{ canResend: true, originTx: null }]);
    expect([signedBytes(node).size, await side().spent()]).toEqual([1, 0n]);
  });

  test('a cancelled one may still land until it expires, and only then can be sent again', async () => {
    const file = [side().row()];
    const node = await dropping();
    const sent = await desk.send(file);

    await desk.api.batches.cancel({ batch: sent[0]!.batch });
    node.meddle = undefined;
    expect(await desk.poll(sent)).toMatchObject([{ status: 'sending', canResend: false }]);
    const { diagnosis } = await diagnosed(desk, sent[0]!, 'awaiting_block');
    expect(diagnosis.summary).toContain('until it expires');
    expect(diagnosis.evidence[0]).toMatch(/^Its latest transaction on \w+ is \w{64,88},/);

    await advance();
    expect(await desk.until(sent, 'failed')).toMatchObject([
      {
        final: true,
        canResend: true,
        originTx: null,
        summary: 'It was cancelled, and has expired unsent. Nothing left the account.',
      },
    ]);
    expect(await desk.api.books.reconcile({})).toMatchObject({ differences: [], troubles: [] });

    await desk.until(await desk.approve(await desk.api.transfers.resend(sent[0]!)), 'delivered');
    expect(await side().received(file)).toEqual([usdc('100')]);
  });

  test.each(['listed', 'unlisted'])(
    'a journal restored from before a renewal does not pay its dead transaction again: %s token',
    async (token) => {
      const file = [side().row()];
      const node = await dropping();
      const sent = await desk.send(file);

      const { tokens } = desk.practice.config.chains[family]!;
      const list = (listed: object) =>
        desk.configure(({ chains }) => {
          chains[family].tokens = listed;
        });
      if (token === 'unlisted') list({});
      const restored = desk.newHome();
      list(tokens);

      await backUp(journalPath(desk.folder), new Date(), journalPath(restored.path));
      await advance();
      node.meddle = undefined;
      const [paid] = await desk.until(sent, 'delivered');

      for (let pass = 0; pass < 2; pass++) await restored.api.sync({});
      expect(await restored.api.transfers.byIds({ ids: [paid!.id] })).toMatchObject([
        {
          status: 'attention',
          canResend: false,
          summary: expect.stringContaining(paid!.originTx!),
        },
      ]);
      expect(await side().received(file)).toEqual([usdc('100')]);
    },
  );

  test("another wallet's payment stops the next, is reported by reconcile, and is recovered", async () => {
    await desk.pay([side().row()]);
    const other = side().row({ amount: '3' });
    const tx = await side().payElsewhere(other.recipient, usdc('3'));

    await expect
      .poll(async () => codesOf((await desk.plan([side().row()])).errors))
      .toEqual(['journal_behind']);
    expect((await desk.api.books.reconcile({})).differences).toMatchObject([{ chain: family, tx }]);

    expect(await desk.api.history.recover({ address: side().account })).toMatchObject([
      { found: 1, behind: null },
    ]);
    const { comment = '' } = (await only(desk, tx)).riders;
    expect(codesOf((await desk.plan([{ ...other, comment }])).errors)).toEqual(['repeat']);
    expect(await desk.api.books.reconcile({})).toMatchObject({ differences: [], troubles: [] });

    const { transfers } = await desk.newHome().api.support.investigate({ text: side().account });
    expect(transfers.map(({ amount }) => amount).toSorted()).toEqual([usdc('100'), usdc('3')]);
  });

  test('of two homes that have both checked the history, the later does not send', async () => {
    const file = [side().row()];
    const other = desk.newHome();
    const { batch } = await other.api.batches.plan({
      name: 'payouts.csv',
      text: csv(file),
      options: {},
    });
    await other.api.batches.approve({ batch: batch!.id, digest: batch!.review.digest });

    const node = await side().proxy((request, forward, path) =>
      side().isBroadcast(request, path) ? replies.refused(request) : forward(),
    );
    const sent = await desk.send(file);
    node.meddle = undefined;
    await other.api.sync({});
    await side().finalize();

    expect((await desk.api.sync({})).troubles).toEqual([
      expect.stringContaining('has just paid from this account'),
    ]);
    await advance();
    await desk.until(sent, 'attention');
    expect(await side().received(file)).toEqual([usdc('100')]);
    desk.skipAudit('The other home paid.');
  });

  test('killed before and after each broadcast, it pays once', async () => {
    const file = [side().row(), side().row({ ...(family === 'solana' && { comment: '7' }) })];
    const met = new Map<string, number>();
    let child: ChildProcess;

    await side().proxy(async (request, forward, path) => {
      const bytes = side().isBroadcast(request, path) && (request.transaction ?? request.params[0]);
      const times = bytes ? met.set(bytes, (met.get(bytes) ?? 0) + 1).get(bytes)! : 0;
      if (times === 0 || times > 2) return forward();

      if (times === 2) await forward();
      child.kill('SIGKILL');
      return SILENCE;
    });

    const args = ['pay', desk.file(file), '--yes', '--wait'];
    const statuses: (number | null)[] = [];
    do {
      child = startCli(desk.folder, args);
      statuses.push((await finished(child as any)).status);
    } while (statuses.at(-1) === null);

    expect(statuses).toEqual([null, null, null, null, 0]);
    expect(await side().received(file)).toEqual([usdc('100'), usdc('100')]);
    expect(await side().spent()).toBe(usdc('200'));
  });

  test('two processes that sign one batch at once pay it once', async () => {
    const file = [side().row(), side().row()];
    const planned = await desk.api.batches.plan({
      name: 'payouts.csv',
      text: csv(file),
      options: {},
    });
    const transfers = await desk.approve(planned);

    await Promise.all([desk.api.sync({}), desk.twin().sync({}), desk.twin().sync({})]);
    await desk.until(transfers, 'delivered');
    expect(await side().spent()).toBe(usdc('200'));
  });
});
