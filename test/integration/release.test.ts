// Commands and routes that need the chains: their exit statuses, fields and types are the release's.
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { generatePrivateKey } from 'viem/accounts';
import { expect, onTestFinished, test, vi } from 'vitest';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { startCli } from '../support/cli.ts';
import { PAST_REWARD } from '../support/desk.ts';
import { csv, row } from '../support/files.ts';
import { LEDGER_PATH, startLedger } from '../support/ledger.ts';
import { addressOf } from '../support/practice.ts';
import { newAddress } from '../support/practice-intents.ts';
import {
  callRoute,
  clientOf,
  expectKept,
  runCommand,
  serveRoutes,
  shapeOf,
} from '../support/release.ts';
import { sendStray } from '../support/support.ts';
import { tonDeskForEachTest, toTac } from '../support/ton-desk.ts';

const desk = tonDeskForEachTest();
const reason = 'Ticket 4471';

/** Calls commands and routes, and notes the shape of each answer under its name. */
async function recorder(folder = desk.folder) {
  const shapes: Record<string, object> = {};
  const api = await serveRoutes(folder);

  function note<T>(name: string, answer: T, status?: number): T {
    shapes[name] = { status, shape: shapeOf(answer) };
    return answer;
  }
  return {
    shapes,
    note,
    async run(name: string, ...args: string[]) {
      const { status, json } = await runCommand(folder, [...name.split(' '), ...args]);
      return note(`waybill ${name}`, json, status);
    },
    call: async (route: string, input?: unknown, through = api) =>
      note(route, await callRoute(through, route, input)),
  };
}

const stuck = (amount: string) => row({ recipient: UNSERVED_RECIPIENT, amount });

test('paying, following and refunding by command', async () => {
  const { shapes, run } = await recorder();
  const { controls } = desk.practice;

  await run('quote', '100', 'USDC', 'arbitrum', newAddress());
  const planned = await run('plan', desk.file([row(), row({ chain: 'base' })]));
  await run('publish', planned.batch, '--wait');
  await run('pause', planned.batch);
  await run('cancel', (await desk.plan([row()])).batch!.id);

  await desk.api.recipes.save({ name: 'save', actions: '[{"do":"deposit","amount":"all"}]' });
  const saving = row({ recipient: desk.account, recipe: 'save', reference: 'A', memo: 'B' });
  await run('pay', desk.file([saving, toTac()]), '--wait');
  await run('positions');
  await run('withdraw', 'usdc-vault', '10');

  const [first, second] = await desk.pay([stuck('1'), stuck('2')], 'in_flight');
  await controls.advance(PAST_REWARD);
  await run('sync');
  await run('investigate', first!.id);
  await run('proof', first!.id);
  await run('verify', (await run('case', first!.id, desk.folder)).json);
  await run('refund', first!.id, planned.transfers[1].id);
  await run('remedy', second!.id, 'refund-to', '--to', newAddress(), '--reason', reason);
  await controls.advance(60);
  await run('resend', first!.id);

  for (const name of ['balances', 'contracts status', 'contracts deploy', 'reconcile', 'doctor']) {
    await run(name);
  }
  await run('map', 'TON');
  await run('recover', desk.account);
  await run('acknowledge');
  await run('restore', (await run('backup')).file);
  expectKept('command-shapes.json.gz', shapes);
});

test('paying, following and refunding by route', async () => {
  const { shapes, call } = await recorder();
  const { controls } = desk.practice;

  await call('compose.preview', { cells: row() });
  await call('compose.compare', { cells: row() });
  const composed = await call('compose.add', { cells: row() });
  await call('compose.add', { cells: row(), into: { batch: composed.batch.id } });
  await call('transfers.discard', composed.transfers[0]);
  await call('batches.cancel', { batch: composed.batch.id });

  await desk.api.recipes.save({ name: 'save', actions: '[{"do":"deposit","amount":"all"}]' });
  const text = csv([stuck('1'), stuck('2'), row({ recipient: desk.account, recipe: 'save' })]);
  const planned = await call('batches.plan', { name: 'payouts.csv', text });
  const [first, second, saved] = planned.transfers;
  const batch = planned.batch.id;
  const { digest } = (await call('batches.replan', { batch })).batch.review;
  await call('batches.approve', { batch, digest });
  await call('batches.pause', { batch });
  await call('batches.resume', { batch });
  await call('sync', {});
  await desk.until([saved], 'delivered');

  const position = { market: 'usdc-vault', amount: '10' };
  await call('positions.list');
  const { nonce } = await call('positions.previewWithdrawal', position);
  const withdrawal = await call('positions.withdraw', { ...position, nonce });
  await expect
    .poll(() => desk.poll([]).then(() => call('positions.withdrawal', withdrawal)))
    .toMatchObject({ status: 'withdrawn' });

  await controls.advance(PAST_REWARD);
  await call('support.investigate', { text: first.id });
  await call('support.diagnose', first);
  await call('proofs.delivery', first);
  await call('proofs.verify', { text: (await call('proofs.caseFile', { id: first.id })).json });
  await call('refunds.preview', {});
  await call('refunds.send', { ids: [first.id] });

  const remedy = { id: second.id, step: 'refund-to', to: newAddress() };
  const preview = await call('remedies.preview', remedy);
  await call('remedies.take', { ...remedy, digest: preview.digest, reason });
  await expect.poll(() => call('remedies.outcome', preview)).toMatchObject({ state: 'done' });
  await controls.advance(60);
  await call('transfers.resend', first);

  const deposit = await controls.depositAddress(newAddress());
  await sendStray(desk, 'base', 'USDC', deposit, 25_000_000n);
  shapes.deposits = shapeOf((await desk.api.support.investigate({ text: deposit })).deposits);

  const bare = 'overview.balances network.connect network.clocks settings.health home.checkUp';
  for (const route of bare.split(' ')) await call(route);
  await call('books.reconcile', {});
  await call('contracts.survey', { chain: 'base' });
  await call('contracts.deploy', { chain: 'base' });
  await call('map', { address: 'TON' });
  await call('history.recover', { address: desk.account });
  await call('history.acknowledge');
  expectKept('route-shapes.json.gz', shapes);
});

test('keys, a new home, and the practice controls', async () => {
  const { shapes, note, run, call } = await recorder(desk.practice.home);
  await run('practice up');
  await run('practice solver', 'normal');
  await run('practice service', 'eco', 'normal');
  await run('practice advance', '1');
  await run('practice deposit', newAddress());
  await call('practice.up', {});
  await call('practice.setSolver', { mode: 'normal' });
  await call('practice.setService', { rail: 'eco', mode: 'normal' });
  await call('practice.advance', { seconds: 1 });
  await call('practice.depositAddress', { recipient: newAddress() });

  const inNewHome = (name: string, ...args: string[]) => runCommand(join(desk.folder, name), args);
  const made = await inNewHome('live', 'init', '--network', 'mainnet');
  note('waybill init', made.json, made.status);
  const stopped = await inNewHome('unused', 'practice', 'down');
  note('waybill practice down', stopped.json, stopped.status);
  await call('home.init', { network: 'testnet' }, await serveRoutes(join(desk.folder, 'test')));

  // Ledger's library is loaded by a process of its own.
  const ledger = await startLedger(generatePrivateKey());
  onTestFinished(ledger.close);
  const device = ['--path', LEDGER_PATH, '--speculos-port', `${ledger.port}`];
  const added = await desk.cli('keys', 'ledger', 'device', ...device, '--yes', '--json');
  note('waybill keys ledger', added.json, added.status!);

  const passphrase = 'a long enough passphrase';
  vi.stubEnv('WAYBILL_PASSPHRASE', passphrase);
  onTestFinished(() => void vi.unstubAllEnvs());
  const created = await runCommand(desk.folder, ['keys', 'create', 'hot']);
  note('waybill keys create', created.json, created.status);

  const child = startCli(desk.folder, ['serve', '--json']);
  onTestFinished(() => void child.kill('SIGKILL'));
  const [line] = await once(createInterface(child.stdout), 'line');
  const served = clientOf(note('waybill serve', JSON.parse(line)).url);

  await call('keys.ledgerAccounts', { speculosPort: ledger.port }, served);
  await call('keys.list', undefined, served);
  await call('keys.lock', undefined, served);
  await call('secrets.list', undefined, served);
  const watched = { name: 'cold', address: addressOf('cold'), signer: { kind: 'watch' } };
  await call('settings.change', { kind: 'add-account', ...watched }, served);
  expectKept('setup-shapes.json.gz', shapes);
});
