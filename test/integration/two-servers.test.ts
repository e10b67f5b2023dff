// Two built servers on one PostgreSQL, which this test starts so that it can crash it.

import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { pad, toHex } from 'viem';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import type { Desk } from '../../src/main/desk/model/desk.ts';
import { sendingOf, shareOfPass, TRACKING } from '../../src/main/desk/runner/share.ts';
import { sync } from '../../src/main/desk/runner/sync.ts';
import { startWorker } from '../../src/main/desk/runner/worker.ts';
import { NO_TROUBLE, type Trouble } from '../../src/shared/desk-event.ts';
import { startCli } from '../support/cli.ts';
import { codesOf, deskForEachTest, usdc } from '../support/desk.ts';
import { csv, row } from '../support/files.ts';
import { moveToPostgres, startPostgres } from '../support/postgres.ts';
import { HAS_POSTGRES } from '../support/postgres-programs.ts';
import { addressOf } from '../support/practice.ts';
import { SILENCE } from '../support/proxy.ts';
import { startReceiver } from '../support/receiver.ts';
import { type Answer, systemOf } from '../support/v1.ts';

if (!HAS_POSTGRES)
  console.warn('WARNING: PostgreSQL is not installed, so the RACE of two servers is SKIPPED.');

const AMOUNTS = ['111', '222'];

/** A killed server's attempt at a webhook is made again after 20 s. */
const PATIENTLY = { timeout: 120_000 };

describe.skipIf(!HAS_POSTGRES)('two servers', () => {
  const desk = deskForEachTest();

  async function startServer() {
    const child = startCli(desk.folder, ['server', '--port', '0', '--json']);
    const exited = once(child, 'exit');
    async function kill(): Promise<void> {
      child.kill('SIGKILL');
      await exited;
    }
    onTestFinished(kill);

    child.stderr.resume();
    const { url } = JSON.parse((await once(createInterface(child.stdout), 'line'))[0]);
    return { url: url as string, kill };
  }

  async function tokenOf(name: string): Promise<string> {
    await desk.command('users', 'add', name, '--role', 'operator');
    return (await desk.command('tokens', 'create', name, '--user', name, '--json')).json.token;
  }

  test('a server does the work that no other holds, and takes over what another leaves', async () => {
    desk.skipAudit('The journal is moved. The balances are read from the chain below.');
    const role = `second ${desk.role}`;
    const second = addressOf(role);
    await desk.practice.mint('base', 'USDC', second, usdc('100'));
    await desk.practice.client('base').setBalance({ address: second, value: 10n ** 18n });
    desk.configure(({ accounts }) => {
      accounts[role] = { address: second, signer: { kind: 'practice' } };
    });
    await moveToPostgres(desk.folder);

    // As a server would that tracks, and is waiting for the first account's signer.
    const busy = desk.reopen();
    const { journal, config } = await busy.open();
    for (const lease of [TRACKING, sendingOf(config, desk.account)])
      expect(await journal.leases.take(lease)).toBe(true);

    const api = desk.twin();
    const rows = [row({ chain: 'base', amount: '5' }), row({ chain: 'base', amount: '7' })];
    for (const [index, account] of [desk.role, role].entries()) {
      const file = { name: 'payouts.csv', text: csv([rows[index]!]), options: { account } };
      const { batch } = await api.batches.plan(file);
      await api.batches.approve({ batch: batch!.id, digest: batch!.review.digest });
    }
    const statuses = async () =>
      (await api.transfers.list({ direction: 'asc' })).transfers.map(({ status }) => status);

    await startServer();
    await expect.poll(() => desk.received(rows)).toEqual([0n, usdc('7')]);
    expect(await statuses()).toEqual(['planned', 'sending']);

    await journal.leases.release(TRACKING);
    await expect.poll(statuses).toEqual(['planned', 'delivered']);
    // With nothing left to send for the second account, the server has let go of it.
    await expect.poll(() => journal.leases.take(sendingOf(config, second))).toBe(true);

    await busy.close();
    await expect.poll(statuses).toEqual(['delivered', 'delivered']);
    expect([await desk.received(rows), await desk.nonce()]).toEqual([[usdc('5'), usdc('7')], 1]);
  });

  test("a server that lacks a key's file leaves that account to another, and goes on tracking", async () => {
    desk.skipAudit('The journal is moved. The balance is read from the chain below.');
    const file = [row({ chain: 'base' })];
    await desk.approve(await desk.plan(file));
    await moveToPostgres(desk.folder);
    const signWith = (signer: object) =>
      desk.configure(({ accounts }) => Object.assign(accounts[desk.role], { signer }));
    signWith({ kind: 'keystore', file: 'keys/elsewhere.json' });

    const [own, other] = [desk.reopen(), desk.reopen()];
    const { journal, config } = await other.open();
    const troubles: string[] = [];
    const worker = startWorker(
      () => own.open(),
      (event) => event.kind === 'trouble' && troubles.push(...event.messages),
    );
    vi.stubEnv('WAYBILL_PASSPHRASE', 'a passphrase');

    try {
      await expect.poll(() => troubles.join()).toContain('elsewhere.json');
      await expect.poll(() => journal.leases.take(sendingOf(config, desk.account))).toBe(true);
      expect(await journal.leases.take(TRACKING)).toBe(false);

      signWith({ kind: 'practice' });
      await sync(await other.open(), { claim: journal.leases.take });
      expect(await desk.received(file)).toEqual([usdc('100')]);
    } finally {
      vi.unstubAllEnvs();
      await worker.stop();
    }
  });

  test("one server's troubles show on another, and end with their work", async () => {
    desk.skipAudit('Nothing is paid.');
    await moveToPostgres(desk.folder);
    const [first, second] = [await desk.reopen().open(), await desk.reopen().open()];
    const held = new Set<string>();
    const trouble = { messages: ['A node is down.'], locked: ['payroll'] };

    async function pass({ journal }: Desk, leases: string[], own = NO_TROUBLE): Promise<Trouble> {
      const share = shareOfPass(journal, journal === first.journal ? held : new Set());
      for (const lease of leases) await share.claim(lease);
      return (await share.finish(own)).trouble;
    }
    await pass(first, ['work'], trouble);
    expect(await pass(second, ['work'])).toEqual(trouble);

    await pass(first, []);
    expect(await shareOfPass(first.journal, held).claim('work')).toBe(true);
    expect(await pass(second, ['work'])).toEqual(NO_TROUBLE);
  });

  test('a reference that two operators race is paid once, though a server and the database crash', {
    timeout: 300_000,
  }, async () => {
    desk.skipAudit('The journal is moved. The balances are read from the chain below.');
    const node = await desk.proxyNode('base');
    const postgres = await startPostgres();
    onTestFinished(postgres.stop);
    await moveToPostgres(desk.folder, postgres.newDatabase());

    const tokens = [await tokenOf('Olga'), await tokenOf('Otto')];
    // It leaves one message unanswered until the kill, so the first server dies in an attempt.
    const receiver = await startReceiver(({ json }) =>
      json.type === 'transfer.sending' ? null : 200,
    );
    const { secret } = (await desk.command('webhooks', 'add', receiver.url, '--json')).json;

    // Its heartbeat shows that the first server has taken the work.
    const first = await startServer();
    await expect.poll(() => receiver.accepted.length).toBeGreaterThan(0);
    const second = await startServer();

    // One request that reaches both at once is planned once.
    const draft = { transfers: [row({ chain: 'base', reference: 'DRAFT' })] };
    const twice = await Promise.all(
      [first, second].map(({ url }) => systemOf(url, tokens[0]!).post(draft, 'draft')),
    );
    expect([twice[0]!.status, twice[1]]).toEqual([200, twice[0]]);

    const payee = row({ chain: 'base', reference: 'INV-9' });
    const unseen = new Set(AMOUNTS.map((amount) => pad(toHex(usdc(amount))).slice(2)));
    const [bothPlanning, broadcast, killed] = [1, 2, 3].map(() => Promise.withResolvers<void>());

    node.meddle = async (request, forward) => {
      const text = JSON.stringify(request);
      if (text.includes('eth_sendRawTransaction')) {
        // The chain gets the payment, and its sender never learns that.
        await forward();
        broadcast!.resolve();
        await killed!.promise;
        return SILENCE;
      }

      // Each has found the reference free before either stores it, unless the machine is very slow.
      if ([...unseen].some((amount) => text.includes(amount) && unseen.delete(amount))) {
        if (unseen.size === 0) bothPlanning!.resolve();
        await Promise.race([bothPlanning!.promise, sleep(3_000)]);
      }
      return forward();
    };

    const ask = (url: string, index: number) =>
      systemOf(url, tokens[index]!).post(
        { transfers: [{ ...payee, amount: AMOUNTS[index] }], publish: true },
        'run-1',
      );

    /** As a careful client does: with no clear answer, it asks the other server, with the same key. */
    async function insist(url: string, index: number): Promise<Answer> {
      const answer = await ask(url, index).catch(() => null);
      if (answer && answer.status !== 503) return answer;
      return sleep(200).then(() => insist(second.url, index));
    }
    const racing = Promise.all([insist(first.url, 0), insist(second.url, 1)]);

    await broadcast!.promise;
    await expect.poll(() => receiver.posts.length - receiver.accepted.length).toBeGreaterThan(0);
    await first.kill();
    postgres.crash();
    [node.meddle, receiver.reply] = [undefined, () => 200];
    killed!.resolve();
    await expect.poll(async () => (await fetch(`${second.url}/healthz`)).status).toBe(503);
    postgres.start();

    const answers = await racing;
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 422]);
    const winner = answers.findIndex(({ status }) => status === 200);
    expect(codesOf(answers[1 - winner]!.json.errors)).toEqual(['reference_in_use']);

    const ofTransfer = () =>
      receiver.messages(secret).filter(({ data }) => data.reference === 'INV-9');
    await expect
      .poll(() => ofTransfer().map(({ type }) => type), PATIENTLY)
      .toEqual(['transfer.planned', 'transfer.sending', 'transfer.delivered']);
    await expect
      .poll(() => receiver.messages(secret).map(({ type }) => type), PATIENTLY)
      .toEqual(expect.arrayContaining(['batch.planned', 'batch.published']));

    const paid = usdc(AMOUNTS[winner]!);
    expect(ofTransfer().map(({ data }) => data.amount)).toEqual(Array(3).fill(`${paid}`));
    expect(await Promise.all([0, 1].map((index) => insist(second.url, index)))).toEqual(answers);
    expect((await systemOf(second.url, tokens[0]!).get('/transfers')).json.transfers).toHaveLength(
      2,
    );
    expect([await desk.received([payee]), await desk.spent(), await desk.nonce()]).toEqual([
      [paid],
      paid,
      1,
    ]);
  });
});
